// The solvers for an implicit stage. Each is a candidate that gives kernels or says why not.
#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "compiler/discretize/system.h"
#include "compiler/plan/tables.h"

namespace pdec {

struct StageSystem {
  std::string name;
  Stencil matrix;
  Expr right_side;  // in loads
  ArrayId result;
};

struct Reason {
  std::string text;
};

struct SolverPlan {
  std::string description;
  Kernel kernel;
};

template <typename Value>
using OrReason = std::variant<Value, Reason>;

class LineSolvers {
 public:
  LineSolvers(const System& system, Arrays& arrays, Tables& tables, Names& names)
      : system_(system), arrays_(arrays), tables_(tables), names_(names) {}

  // The cheapest solver that applies, or the reasons of all.
  OrReason<SolverPlan> plan(const StageSystem& stage);

  // Along the slab axis, each elimination starts where the last back substitution ended, so that
  // the two can share a pass. This sets the direction of a step's first.
  void begin_step(Direction first) { next_direction_ = first; }

  // Factorizations, which follow the tables.
  const std::vector<Kernel>& kernels(When when) { return factorizations_[when]; }

 private:
  // A row of the matrix, in loads: diagonal*x - lower*x[-1] - upper*x[+1]. Here and below, points
  // are counted in the direction of elimination.
  struct Row {
    AxisId axis;
    Direction direction;
    Expr lower;
    Expr diagonal;
    Expr upper;
    When when;

    AxisSet axes() const { return AxisSet(axis) | lower->axes | diagonal->axes | upper->axes; }
    bool operator==(const Row&) const = default;
  };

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

  OrReason<SolverPlan> try_division(const StageSystem& stage);
  OrReason<SolverPlan> try_tridiagonal(const StageSystem& stage);
  OrReason<SolverPlan> try_cyclic(const StageSystem& stage);

  OrReason<AxisId> three_point_axis(const StageSystem& stage) const;
  Direction choose_direction(const Stencil& matrix, AxisId axis);
  Row row_of(const Stencil& matrix, AxisId axis);
  Factors factors_of(const Row& row);
  Factors factor_line(const Row& row, Leg& leg);
  Factors factor_cycle(const Row& row, Leg& leg);
  Factors keep_factors(const Row& row, Expr reciprocal_pivot, Leg& leg);
  Expr keep(const std::string& name, Expr value, const Row& row, Leg& leg);
  Recurrence recurrence(const std::string& name);
  SolverPlan sweep(const StageSystem& stage, const Row& row, const std::string& method,
                   std::vector<Recurrence> forward, std::vector<Recurrence> back) const;

  const System& system_;
  Arrays& arrays_;
  Tables& tables_;
  Names& names_;
  Direction next_direction_ = Direction::Ascending;
  std::vector<std::pair<Row, Factors>> factored_;
  std::map<When, std::vector<Kernel>> factorizations_;
};

}  // namespace pdec
