// Gives the recurrences of sweeps across rows a home in memory.
//
// Along any axis but the contiguous one, a sweep is a plain vector loop over rows, each of which
// reads the one before. Its legs become separate kernels, which passes can then interleave.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

std::vector<Kernel> lower_sweeps(const std::vector<Kernel>& kernels, Plan& plan);

}  // namespace pdec
