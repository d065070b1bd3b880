// What the generated solvers share: recurrences, directions, and the tables that hold factors.
#pragma once

#include <map>

#include "compiler/discretize/system.h"
#include "compiler/plan/plan.h"
#include "compiler/plan/solver.h"
#include "compiler/plan/tables.h"

namespace pdec {

// A matrix that couples points along one axis.
struct Band {
  AxisId axis;
  Direction direction = Direction::Ascending;  // of elimination, in which points are counted
  // A row is entry(0)*x minus the sum of entry(d)*x[d]. They are in loads.
  std::map<int, Expr> entries;
  When when = When::Once;

  Expr entry(int distance) const { return entries.contains(distance) ? entries.at(distance) : 0; }
  int behind() const { return -entries.begin()->first; }
  int ahead() const { return entries.rbegin()->first; }
  AxisSet axes() const;  // along which its factors vary
  bool operator==(const Band&) const = default;
};

class Sweeps {
 public:
  Sweeps(const System& system, Plan& plan, Tables& tables)
      : system_(system), plan_(plan), tables_(tables) {}

  const System& system() const { return system_; }
  const Names& names() const { return plan_.names; }
  const Arrays& arrays() const { return plan_.arrays; }
  Tables& tables() { return tables_; }

  // Along the slab axis, each elimination starts where the last back substitution ended, so that
  // the two can share a pass. This sets the direction of a step's first.
  void begin_step(Direction first) { next_direction_ = first; }

  // The one axis along which the matrix couples points, at most `reach` apart.
  OrReason<AxisId> line_axis(const StageSystem& stage, int reach) const;
  Band band_of(const Stencil& matrix, AxisId axis);

  // One that has no value yet.
  Recurrence recurrence(const std::string& name);

  // Has `leg` store `value` in a new table, and returns its load.
  Expr keep(const std::string& name, Expr value, const Band& band, Leg& leg);
  // Likewise, but it stores infinity where elimination breaks down.
  Expr keep_pivot(Expr reciprocal, const Band& band, Leg& leg);
  Leg factor_leg(const Band& band, Direction direction) const;
  void add_factorization(const Band& band, std::vector<Leg> legs);

  // The factorizations that were added since the last call. They follow the tables.
  std::vector<Kernel> take_kernels(When when) { return std::exchange(factorizations_[when], {}); }

  // The legs go there and back. The last recurrence of the last is the solution.
  SolverPlan solve(const StageSystem& stage, const Band& band, const std::string& method,
                   std::vector<std::vector<Recurrence>> legs) const;

 private:
  Direction choose_direction(const Stencil& matrix, AxisId axis);

  const System& system_;
  Plan& plan_;
  Tables& tables_;
  Direction next_direction_ = Direction::Ascending;
  std::map<When, std::vector<Kernel>> factorizations_;
  int factorization_count_ = 0;
};

}  // namespace pdec
