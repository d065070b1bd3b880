// Groups kernels into passes, within which a slab goes from kernel to kernel in the cache.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

std::vector<Pass> group_into_passes(const std::vector<Kernel>& kernels, AxisSet all_axes);

}  // namespace pdec
