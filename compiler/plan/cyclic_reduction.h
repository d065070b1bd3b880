// Odd-even cyclic reduction of a three-point line (Hockney, 1965).
#pragma once

#include "compiler/plan/sweeps.h"

namespace pdec {

// The band must be of one field, and ascending. A periodic line is taken to have zeros beyond its
// ends.
SolverPlan solve_by_cyclic_reduction(const StageSystem& stage, const Band& band, Sweeps& sweeps);

}  // namespace pdec
