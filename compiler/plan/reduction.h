// Lines that are reduced to some of their points: Wang's partition, which solves the reduced
// system, and the two truncations of Wubs and de Goede (1992), which only approximate that.
//
// The points between two kept ones are eliminated without regard to the rest of the line, forward
// and then backward. Each is then v + left*(the kept unknown before) + right*(the one after), and
// the kept ones obey a tridiagonal system of their own. All this rides on three walks along the
// line, in which a value that belongs to a kept point is held until the next.
#pragma once

#include <array>

#include "compiler/plan/sweeps.h"

namespace pdec {

class ReductionSolver {
 public:
  ReductionSolver(const Lines& lines, Sweeps& sweeps) : lines_(lines), sweeps_(sweeps) {}

  // The band must be of one field, three points wide, and ascending. For a partition, a periodic
  // line is taken to have zeros beyond its ends.
  SolverPlan solve(const StageSystem& stage, const Band& band);

 private:
  // What the forward walk leaves of the matrix.
  struct Forward {
    Expr reciprocal_pivot;  // zero at a kept point
    Expr up;
    Expr spike;
    // Of the reduced system, at a kept point:
    Expr diagonal;     // so far
    Expr below;        // the weight of the kept point before
    Expr from_before;  // its own weight in that one's row, times that one's volume
  };

  // A kept point's row: diagonal*z - below*z[-1] - above*z[+1] = b.
  struct Row {
    Expr diagonal;
    Expr below;
    Expr above;
  };

  // With g = scale*b, a kept unknown is own*g + of_after*s[+1] + of_before*s[-1]. For a partition,
  // s[+1] is the next one's first two terms and s[-1] the unknown itself; otherwise s is g.
  struct Weights {
    Expr scale;
    Expr own;
    Expr of_after;
    Expr of_before;  // held by the points before it
  };

  struct Factors {
    Forward forward;
    Expr left;
    Expr right;
    Weights weights;
    std::array<std::vector<Recurrence>, 2> in_sweep;
  };

  // The Current values that the backward walk leaves of the right-hand side.
  struct Reduced {
    Expr v;
    Expr g;  // of the next kept point. Only the explicit-implicit method defines it
    Expr w;  // the first two terms of the next kept unknown: see Weights
  };

  // What depends on the field's own ends.
  struct Marks {
    Expr is_kept;
    Expr is_inner;
    Expr volume;
    Expr keeps_only_one;  // of a cycle
  };

  // The three walks of a solve.
  Expr eliminate(const StageSystem& stage, const Band& band, const Factors& factors, Leg& leg);
  Reduced reduce(Expr side, const Band& band, const Factors& factors, const Marks& marks, Leg& leg);
  Expr substitute(const Reduced& reduced, const Factors& factors, const Marks& marks, Leg& leg);

  Marks marks_of(FieldId field, AxisId axis);
  Factors factor(const Band& band, const Marks& marks);
  Forward factor_forward(const Band& band, const Marks& marks, Leg& leg);
  Weights weigh(const Row& row, const Forward& forward, const Band& band, const Marks& marks,
                Leg& leg);
  // Carries a kept point's value on to the next. `value` must be zero between the kept points.
  Expr hold(const std::string& name, Expr value, const Marks& marks, Leg& leg);
  std::vector<Leg> walks_of(const Leg& leg, int kept_points, const Band& band, AxisSet axes);
  std::string method_name() const;

  const Lines& lines_;
  Sweeps& sweeps_;
  ExprMap<FactorCache<Factors>> factored_;  // by the marks
};

}  // namespace pdec
