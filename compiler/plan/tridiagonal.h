// Three-point lines, with ends or periodic. For coupled fields, each entry is a block.
#pragma once

#include "compiler/plan/sweeps.h"

namespace pdec {

class TridiagonalSolver {
 public:
  explicit TridiagonalSolver(Sweeps& sweeps) : sweeps_(sweeps) {}

  OrReason<SolverPlan> try_line(const StageSystem& stage);

 private:
  // With P the pivot's inverse, forward: y = P*rhs + down*y[-1]; back: x = y + up*x[+1].
  struct Factors {
    SmallMatrix inverse_pivot;
    std::optional<SmallMatrix> down;  // none where it is not worth keeping
    SmallMatrix up;
    // A cycle's last unknown z is kept to the end. Then x += spike*z, and the first unknown, which
    // the last row needs, is the sum of weight*y.
    SmallMatrix spike;
    SmallMatrix weight;
    std::vector<Recurrence> in_sweep;
  };

  SolverPlan solve_line(const StageSystem& stage, const Band& band, const Factors& factors);
  SolverPlan solve_cycle(const StageSystem& stage, const Band& band, const Factors& factors);
  static SmallMatrix eliminated(const Band& band, const Factors& factors, const SmallMatrix& side,
                                const SmallMatrix& before);
  bool repeats_pivots(const Band& band) const;
  Factors pivots_anew(const Band& band, Leg& leg);

  Factors factor(const Band& band);
  std::pair<SmallMatrix, SmallMatrix> define_pivots(const Band& band, Leg& leg);
  Factors factor_line(const Band& band, Leg& leg);
  Factors factor_cycle(const Band& band, Leg& leg);
  Factors keep_factors(const Band& band, const SmallMatrix& inverse_pivot, const SmallMatrix& up,
                       Leg& leg);

  Sweeps& sweeps_;
  FactorCache<Factors> factored_;
};

}  // namespace pdec
