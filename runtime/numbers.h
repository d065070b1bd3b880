// The numbers that a scheme takes from the discrete operators: norm, maxdiag and the gammas.
#pragma once

#include "runtime/timeline.h"

namespace pdec::runtime {

// Sets each one's scalar. The time must be at its start, and is left there.
void measure_numbers(Storage& storage, const Timeline& timeline);

}  // namespace pdec::runtime
