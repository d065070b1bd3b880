// Puts the step's grids, each written once, into as few arrays as their lifetimes allow.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

// Rewrites the kernels, and returns the array in which `result` ends up.
ArrayId share_storage(std::vector<Kernel>& kernels, ArrayId result, Plan& plan);

}  // namespace pdec
