// What a checkpoint keeps of its program. Checkpoints outlive releases, so it must depend on the
// program's text and numbers alone, and not on what the compiler makes of them.
#pragma once

#include "compiler/driver/compile.h"
#include "runner/checkpoint.h"

namespace pdec {

Fingerprint fingerprint_of(const Compilation& compilation);

}  // namespace pdec
