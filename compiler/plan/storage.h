// Puts the step's grids, each written once, into as few arrays as their lifetimes allow.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

// Rewrites the kernels, and returns the array in which `result` ends up. It uses the arrays of
// `pool`, of which the field is the first, and adds to them as it must.
ArrayId share_storage(std::vector<Kernel>& kernels, ArrayId result, std::vector<ArrayId>& pool,
                      Plan& plan);

// Frees the grids that the pool has replaced.
void retire_other_grids(const std::vector<ArrayId>& pool, Plan& plan);

}  // namespace pdec
