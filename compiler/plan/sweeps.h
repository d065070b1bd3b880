// What the generated solvers share: recurrences, directions, and the tables that hold factors.
//
// A line solver takes its Band from `scalar_band` or `band_of`. It factors that in a `factor_leg`,
// has `keep` save what the solve needs, and hands the leg to `add_factorization`. Then it states
// the solve in `solve_leg`s, and answers with their `solver_plan`.
#pragma once

#include <map>
#include <utility>

#include "compiler/plan/plan.h"
#include "compiler/plan/solver.h"
#include "compiler/plan/tables.h"

namespace pdec {

// The code of a band's factorization grows with the square of its reach.
constexpr int widest_band_reach = 4;

// A matrix that couples points along one axis.
struct Band {
  AxisId axis;
  Direction direction = Direction::Ascending;  // of elimination, in which points are counted
  // A row is block(0)*x minus the sum of block(d)*x[d]. The entries read tables and grids.
  std::map<int, SmallMatrix> blocks;
  When when = When::Once;  // it is factored
  int turn = 0;            // the number of the kind of step that solves with it

  int size() const { return blocks.at(0).rows(); }  // the number of fields
  SmallMatrix block(int distance) const {
    return blocks.contains(distance) ? blocks.at(distance) : SmallMatrix(size(), size());
  }
  Expr entry(int distance) const { return block(distance)(0, 0); }  // for one field
  // How many points it reaches against the direction of elimination, and along it.
  int behind() const { return -blocks.begin()->first; }
  int ahead() const { return blocks.rbegin()->first; }
  AxisSet axes() const;  // along which its factors vary
  bool operator==(const Band&) const = default;
};

// The other values of the recurrence that has this Current one.
inline Expr previous_of(Expr current) { return Recurrence{current->id}.previous(); }
inline Expr final_of(Expr current) { return Recurrence{current->id}.final(); }

// A matrix of recurrences, or a single one.
class Carried {
 public:
  explicit Carried(SmallMatrix currents) : currents_(std::move(currents)) {}

  const SmallMatrix& current() const { return currents_; }
  SmallMatrix previous() const;

  // Appends them to the leg, and returns their current values.
  SmallMatrix define(const SmallMatrix& values, Leg& leg) const;
  SmallMatrix define(const SmallMatrix& values, const SmallMatrix& starts, Leg& leg) const;

 private:
  SmallMatrix currents_;
};

// Appends the recurrence with this value to the leg, and returns its current value.
Expr define(Recurrence recurrence, Expr value, Leg& leg, Expr start = 0);

// The factors of each band are computed once, for all stages and fields that have it. But tables
// that a step fills are of no use to another kind of step, which would find them old or empty.
template <typename Factors>
class FactorCache {
 public:
  Factors get(Band band, const std::function<Factors()>& factor) {
    const bool serves_all_turns = band.when == When::Once || band.when == When::InSweep;
    if (serves_all_turns) band.turn = 0;
    const auto known = std::ranges::find(known_, band, &std::pair<Band, Factors>::first);
    if (known != known_.end()) return known->second;
    return known_.emplace_back(band, factor()).second;
  }

 private:
  std::vector<std::pair<Band, Factors>> known_;
};

class Sweeps {
 public:
  Sweeps(const System& system, Plan& plan, Tables& tables)
      : system_(system), plan_(plan), tables_(tables) {}

  const System& system() const { return system_; }
  const Names& names() const { return plan_.names; }
  Arrays& arrays() { return plan_.arrays; }
  Tables& tables() { return tables_; }
  bool is_cycle(AxisId axis) const { return system_.geometry()[axis].is_periodic(); }
  const std::optional<GridCut>& cut() const { return plan_.cut; }
  bool is_cut(AxisId axis) const { return plan_.is_cut(axis); }
  // 1 at the outermost point of an axis, and 0 elsewhere.
  Expr is_end(AxisId axis, Side side);

  // Along the slab axis, each elimination starts where the last back substitution ended, so that
  // the two can share a pass. This sets the direction of a step's first.
  void begin_step(Direction first) {
    next_direction_ = first;
    ++turn_;
  }
  // The groups of fields in a stage all go one way, and get recurrences of different names, so that
  // their sweeps can be fused.
  void begin_stage() { stage_direction_.reset(); }
  void begin_group(const StageSystem& group);

  // The one axis along which the matrix couples points, at most `reach` apart.
  OrReason<AxisId> line_axis(const StageSystem& stage, int reach) const;
  Band band_of(const StageSystem& stage, AxisId axis, std::optional<Direction> direction = {});
  // Both, for a solver that takes one field.
  OrReason<Band> scalar_band(const StageSystem& stage, int reach,
                             std::optional<Direction> direction = {});

  // Recurrences that have no value yet. Within a group, one name always gives the same.
  Recurrence recurrence(const std::string& name);
  Carried carried(const std::string& name, int rows, int columns);

  // These two append a recurrence to the leg, and return its Current value. That of `carry` is
  // factor*previous + addend.
  Expr define(const std::string& name, Expr value, Leg& leg, Expr start = 0);
  Expr carry(const std::string& name, Expr factor, Expr addend, Leg& leg, Expr start = 0);
  // Has the leg sum weight*value along the line, and returns the sum as later legs read it.
  Expr total(const std::string& name, Expr weight, Expr value, Leg& leg);
  // What the recurrences `name` were 1, 2, ... points back. `starts` says what each of those is at
  // the first point. The caller defines `name` itself, with the first of them as its start.
  std::vector<SmallMatrix> history(const std::string& name, const std::vector<SmallMatrix>& starts,
                                   Leg& leg);

  Leg factor_leg(const Band& band, Direction direction) const;
  // Saves a value of a factor leg for the solve, and returns the solve's way to read it: a load of
  // a new table, or the recurrence itself if the factors are computed in the sweep.
  Expr keep(const std::string& name, Expr value, const Band& band, Leg& leg,
            Role role = Role::Table);
  SmallMatrix keep(const std::string& name, const SmallMatrix& values, const Band& band, Leg& leg);
  // `reciprocal`, or infinity where elimination breaks down.
  static Expr checked_pivot(Expr reciprocal, const Band& band);

  // Has these legs run before the solve. If the factors are computed in the sweep, it returns their
  // recurrences instead, which the solver passes on to its first `solve_leg`.
  std::vector<Recurrence> add_factorization(const Band& band, std::vector<Leg> legs);
  void add_kernel(Kernel kernel, When when) { factorizations_[when].push_back(std::move(kernel)); }

  // The kernels that were added since the last call. They follow the tables.
  std::vector<Kernel> take_kernels(When when) { return std::exchange(factorizations_[when], {}); }

  // `verb` says what the leg does, such as "eliminate".
  Leg solve_leg(std::string_view verb, const StageSystem& stage, const Band& band,
                Direction direction, std::vector<Recurrence> factors = {}) const;
  // Across the cut: an array with a value for each line, and a leg that runs a service on such.
  ArrayId add_line_values(const std::string& name, AxisSet axes);
  Leg service_leg(std::string label, Service service);
  // The legs as one kernel, whose last leg stores `solution`. That has a row for each field.
  SolverPlan solver_plan(const StageSystem& stage, const Band& band, const std::string& method,
                         std::vector<Leg> legs, const SmallMatrix& solution) const;

 private:
  Direction choose_direction(const StageSystem& stage, AxisId axis);

  const System& system_;
  Plan& plan_;
  Tables& tables_;
  int turn_ = 0;
  Direction next_direction_ = Direction::Ascending;
  std::optional<Direction> stage_direction_;
  std::string name_suffix_;
  std::map<When, std::vector<Kernel>> factorizations_;
  int factorization_count_ = 0;
};

}  // namespace pdec
