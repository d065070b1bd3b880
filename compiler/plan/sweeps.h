// What the generated solvers share: recurrences, directions, and the tables that hold factors.
#pragma once

#include <map>
#include <utility>

#include "compiler/plan/plan.h"
#include "compiler/plan/solver.h"
#include "compiler/plan/tables.h"

namespace pdec {

// A matrix that couples points along one axis.
struct Band {
  AxisId axis;
  Direction direction = Direction::Ascending;  // of elimination, in which points are counted
  // A row is block(0)*x minus the sum of block(d)*x[d]. Their entries are in loads.
  std::map<int, SmallMatrix> blocks;
  When when = When::Once;
  int turn = 0;  // the number of the kind of step that solves with it

  int size() const { return blocks.at(0).rows(); }  // the number of fields
  SmallMatrix block(int distance) const {
    return blocks.contains(distance) ? blocks.at(distance) : SmallMatrix(size(), size());
  }
  Expr entry(int distance) const { return block(distance)(0, 0); }  // for one field
  int behind() const { return -blocks.begin()->first; }
  int ahead() const { return blocks.rbegin()->first; }
  AxisSet axes() const;  // along which its factors vary
  bool operator==(const Band&) const = default;
};

// Of the recurrence with this Current value.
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

  // Ones that have no value yet.
  Recurrence recurrence(const std::string& name);
  Carried carried(const std::string& name, int rows, int columns);

  Leg factor_leg(const Band& band, Direction direction) const;
  // Has a factor leg keep `value` for the solve, and returns how that reads it: from a new table,
  // or as a recurrence if the factors are computed in the sweep.
  Expr keep(const std::string& name, Expr value, const Band& band, Leg& leg,
            Role role = Role::Table);
  SmallMatrix keep(const std::string& name, const SmallMatrix& values, const Band& band, Leg& leg);
  // `reciprocal`, or infinity where elimination breaks down.
  static Expr checked_pivot(Expr reciprocal, const Band& band);

  // Has these legs run before the solve. It returns the recurrences that the solve's own leg must
  // begin with instead, if the factors are computed in the sweep.
  std::vector<Recurrence> add_factorization(const Band& band, std::vector<Leg> legs);
  void add_kernel(Kernel kernel, When when) { factorizations_[when].push_back(std::move(kernel)); }

  // The kernels that were added since the last call. They follow the tables.
  std::vector<Kernel> take_kernels(When when) { return std::exchange(factorizations_[when], {}); }

  // A leg of a solve. `verb` is what it does: "eliminate".
  Leg leg(std::string_view verb, const StageSystem& stage, const Band& band, Direction direction,
          std::vector<Recurrence> factors = {}) const;
  // Across the cut: an array with a value for each line, and a leg that runs a service on such.
  ArrayId add_line_values(const std::string& name, AxisSet axes);
  Leg service_leg(std::string label, Service service);
  // The last leg stores the solution, which has a row for each field.
  SolverPlan solve(const StageSystem& stage, const Band& band, const std::string& method,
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
