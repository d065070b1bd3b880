// Lines of five or more diagonals, with ends or periodic.
//
// A cycle is first solved as a line with zeros beyond its ends. What its rows really find there
// are a few of its own unknowns, and their effect is added afterwards (Woodbury's formula).
#pragma once

#include <string>
#include <vector>

#include "compiler/plan/sweeps.h"

namespace pdec {

class BandedSolver {
 public:
  explicit BandedSolver(Sweeps& sweeps) : sweeps_(sweeps) {}

  OrReason<SolverPlan> try_band(const StageSystem& stage);

 private:
  // A point beyond an end of a cycle.
  struct Overhang {
    Side side;
    int depth;    // from 1
    Expr is_own;  // 1 at the unknown that it stands for
    Expr spike;   // what the solution gains for each unit of the line's solution there
  };

  // Forward: y = p*rhs + the sum of down[d-1]*y[-d]. Back: x = y + the sum of up[d-1]*x[+d].
  struct Factors {
    Expr reciprocal_pivot;
    std::vector<Expr> down;
    std::vector<Expr> up;
    std::vector<Overhang> overhangs;
    std::vector<Recurrence> in_sweep;
  };

  Factors factor(const Band& band);
  Factors factor_line(const Band& band, Leg& leg);
  std::vector<Overhang> overhangs_of(const Band& band);
  Expr weight_of(const Overhang& overhang, const Band& band);
  void factor_cycle(const Band& band, Factors& factors);

  // Appends a recurrence that is `own` plus `weights` times its own last values, and returns its
  // Current value.
  Expr recur(const std::string& name, Expr own, const std::vector<Expr>& weights, Leg& leg);
  // The values that a recurrence had 1, 2, ..., `count` points back, with zeros before the line.
  std::vector<Expr> history(const std::string& name, std::size_t count, Leg& leg);

  Sweeps& sweeps_;
  FactorCache<Factors> factored_;
};

}  // namespace pdec
