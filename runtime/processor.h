// Whether this processor can run a built solver. The runtime itself needs only the baseline.
#pragma once

#include "runtime/abi.h"

namespace pdec::runtime {

// Throws a Failure that names what is lacking.
void check_processor(const PdecManifest& manifest);

}  // namespace pdec::runtime
