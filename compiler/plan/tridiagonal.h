// Three-point lines, with ends or periodic.
#pragma once

#include <utility>
#include <vector>

#include "compiler/plan/sweeps.h"

namespace pdec {

class TridiagonalSolver {
 public:
  explicit TridiagonalSolver(Sweeps& sweeps) : sweeps_(sweeps) {}

  OrReason<SolverPlan> try_line(const StageSystem& stage);
  OrReason<SolverPlan> try_cycle(const StageSystem& stage);

 private:
  // With p the reciprocal pivot, forward: y = p*rhs + down*y[-1]; back: x = y + up*x[+1].
  struct Factors {
    Expr reciprocal_pivot;
    Expr down;
    Expr up;
    // A cycle's last unknown z is kept to the end. Then x += spike*z, and the first unknown, which
    // the last row needs, is the sum of weight*y.
    Expr spike;
    Expr weight;
    Expr is_last;
  };

  bool is_cycle(AxisId axis) const { return sweeps_.system().geometry[axis].is_periodic(); }
  Factors factors_of(const Band& band);
  Factors factor_line(const Band& band, Leg& leg);
  Factors factor_cycle(const Band& band, Leg& leg);
  Factors keep_factors(const Band& band, Expr reciprocal_pivot, Leg& leg);

  Sweeps& sweeps_;
  std::vector<std::pair<Band, Factors>> factored_;
};

}  // namespace pdec
