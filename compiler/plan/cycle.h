// Solves a periodic three-point line with any solver for lines that have ends.
#pragma once

#include <functional>

#include "compiler/plan/sweeps.h"

namespace pdec {

using LineSolver = std::function<SolverPlan(const StageSystem&)>;

SolverPlan close_cycle(const StageSystem& stage, const Band& band, const LineSolver& solve_line,
                       Sweeps& sweeps);

}  // namespace pdec
