#include "compiler/plan/cycle.h"

#include <fmt/format.h>

#include <array>

namespace pdec {

// The line is solved for its right-hand side, and for a unit value beyond each end. What really
// stands there are its own last and first unknowns, which then follow from two equations.
SolverPlan close_cycle(const StageSystem& stage, const Band& band, const LineSolver& solve_line,
                       Sweeps& sweeps) {
  const Expr is_first = sweeps.is_end(band.axis, Side::Lower);
  const Expr is_last = sweeps.is_end(band.axis, Side::Upper);
  const std::array sides = {stage.right_sides.front(), is_first * band.entry(-1),
                            is_last * band.entry(1)};

  SolverPlan plan;
  Leg pick = sweeps.solve_leg("pick the ends", stage, band, Direction::Ascending);
  std::vector<Expr> solutions;
  std::vector<SmallMatrix> ends;  // of each solution: its last value and its first
  for (const Expr side : sides) {
    StageSystem line = stage;
    line.right_sides = {side};
    line.results = {sweeps.arrays().add({"open line", Role::Grid, sweeps.system().all_axes()})};
    const SolverPlan open = solve_line(line);
    plan.kernels.insert(plan.kernels.end(), open.kernels.begin(), open.kernels.end());
    plan.description = open.description + "\n    three solves close the cycle";
    solutions.push_back(sweeps.arrays().load(line.results.front()));

    const Carried picked = sweeps.carried(fmt::format("end{}_", ends.size()), 2, 1);
    picked.define(picked.previous() + solutions.back() * SmallMatrix({is_last, is_first}), pick);
    ends.push_back(picked.current().map(final_of));
  }

  SmallMatrix closing = SmallMatrix::diagonal(2, 1);
  for (int row = 0; row < 2; ++row) {
    for (int column = 0; column < 2; ++column) closing(row, column) += -ends[1 + column](row);
  }
  const SmallMatrix beyond = inverse(closing) * ends[0];
  Leg close = sweeps.solve_leg("close the cycle", stage, band, Direction::Descending);
  const Expr x =
      sweeps.define("x", solutions[0] + solutions[1] * beyond(0) + solutions[2] * beyond(1), close);
  plan.kernels.push_back(
      sweeps.solver_plan(stage, band, "", {pick, close}, SmallMatrix({x})).kernels.front());
  return plan;
}

}  // namespace pdec
