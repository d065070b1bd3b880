// Matrices that need no factorization: diagonal and triangular ones.
#pragma once

#include "compiler/plan/sweeps.h"

namespace pdec {

OrReason<SolverPlan> try_division(const StageSystem& stage, Sweeps& sweeps);

// For any order of the points in which each axis runs one way, the first axis slowest.
OrReason<SolverPlan> try_triangular(const StageSystem& stage, Sweeps& sweeps);

}  // namespace pdec
