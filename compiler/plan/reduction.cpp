#include "compiler/plan/reduction.h"

#include "compiler/plan/laps.h"

namespace pdec {
namespace {

using Kind = Lines::Kind;

// On how many kept points the values that each walk carries can depend.
constexpr int forward_memory = 1;
constexpr int backward_memory = 3;
constexpr int substitution_memory = 2;

Expr floor_of(Expr value) { return call(Function::Floor, value); }

void append(std::vector<Leg>& legs, const std::vector<Leg>& more) {
  legs.insert(legs.end(), more.begin(), more.end());
}

}  // namespace

SolverPlan ReductionSolver::solve(const StageSystem& stage, const Band& band) {
  const Marks marks =
      marks_of(original_of(stage.fields.front(), sweeps_.system().fields.size()), band.axis);
  const Factors factors =
      factored_[marks.is_kept + marks.volume].get(band, [&] { return factor(band, marks); });

  Leg forward =
      sweeps_.solve_leg("eliminate", stage, band, Direction::Ascending, factors.in_sweep[0]);
  const Expr side = eliminate(stage, band, factors, forward);
  Leg back = sweeps_.solve_leg("reduce", stage, band, Direction::Descending, factors.in_sweep[1]);
  const Reduced reduced = reduce(side, band, factors, marks, back);
  Leg substitution = sweeps_.solve_leg("substitute", stage, band, Direction::Ascending);
  const Expr x = substitute(reduced, factors, marks, substitution);

  const AxisSet axes = sweeps_.system().all_axes();
  std::vector<Leg> legs = walks_of(forward, forward_memory, band, axes);
  append(legs, walks_of(back, backward_memory, band, axes));
  append(legs, walks_of(substitution, substitution_memory, band, axes));
  return sweeps_.solver_plan(stage, band, method_name(), std::move(legs), SmallMatrix({x}));
}

// Returns a row's right-hand side with the points before it eliminated, not yet scaled by its
// pivot.
Expr ReductionSolver::eliminate(const StageSystem& stage, const Band& band, const Factors& factors,
                                Leg& leg) {
  const Recurrence y = sweeps_.recurrence("y");
  const Expr side = sweeps_.define(
      "side", multiply_add(band.entry(-1), y.previous(), stage.right_sides.front()), leg);
  define(y, factors.forward.reciprocal_pivot * side, leg);
  return side;
}

ReductionSolver::Reduced ReductionSolver::reduce(Expr side, const Band& band,
                                                 const Factors& factors, const Marks& marks,
                                                 Leg& leg) {
  const Weights& weights = factors.weights;
  const Expr v =
      sweeps_.carry("v", factors.forward.up, factors.forward.reciprocal_pivot * side, leg);
  const Expr g = sweeps_.recurrence("g").current();
  const Expr w = sweeps_.recurrence("w").current();
  const Expr scaled = weights.scale * multiply_add(band.entry(1), previous_of(v), side);
  if (lines_.kind == Kind::ExplicitImplicit) hold("g", scaled, marks, leg);
  const Expr after = previous_of(lines_.kind == Kind::Partition ? w : g);
  hold("w", multiply_add(weights.of_after, after, weights.own * scaled), marks, leg);
  return {v, g, w};
}

// Returns the solution. z is the last kept unknown so far.
Expr ReductionSolver::substitute(const Reduced& reduced, const Factors& factors, const Marks& marks,
                                 Leg& leg) {
  const Expr z_before = sweeps_.recurrence("z").previous();
  const Expr g_before = sweeps_.recurrence("g_before").previous();
  const Expr before = lines_.kind == Kind::Partition ? z_before : g_before;
  const Expr z_after = multiply_add(factors.weights.of_before, before, reduced.w);
  if (lines_.kind == Kind::ExplicitImplicit)
    hold("g_before", marks.is_kept * reduced.g, marks, leg);
  hold("z", marks.is_kept * z_after, marks, leg);
  const Expr from_before = multiply_add(factors.left, z_before, reduced.v);
  return sweeps_.define("x", multiply_add(factors.right, z_after, from_before), leg);
}

std::string ReductionSolver::method_name() const {
  if (lines_.kind == Kind::Partition) return "Wang's partition";
  return lines_.kind == Kind::ExplicitImplicit ? "explicit-implicit reduction"
                                               : "incomplete reduction";
}

// The field's unknowns are numbered from 1. A partition keeps the last of each block. A cycle too
// short to keep any must be solved exactly, which keeping only its last does.
ReductionSolver::Marks ReductionSolver::marks_of(FieldId field, AxisId axis) {
  const AxisGeometry& line = sweeps_.system().ends.fields[field].geometry[axis];
  const auto fixed = [&](Side side) { return line.fixed_nodes(side); };
  const Expr number = line.index() + (1 - fixed(Side::Lower));
  const Expr count = line.at_end(number, Side::Upper) - fixed(Side::Upper);
  const Expr given = lines_.number;
  const Expr distance = line.is_periodic() ? call(Function::Min, given, count) : given;
  const Expr is_kept =
      lines_.kind == Kind::Partition
          ? less(floor_of((number - 1) * given / count), floor_of(number * given / count))
          : is_false(number - distance * floor_of(number / distance));
  Tables& tables = sweeps_.tables();
  return {.is_kept = tables.coefficient(is_kept),
          .is_inner = tables.coefficient(is_false(is_kept)),
          .volume = tables.coefficient(line.shell(0)),
          .keeps_only_one = line.is_periodic() ? tables.coefficient(less(count, 2 * distance)) : 0};
}

// ---- Factorization

ReductionSolver::Factors ReductionSolver::factor(const Band& band, const Marks& marks) {
  Factors factors;
  Leg first = sweeps_.factor_leg(band, Direction::Ascending);
  factors.forward = factor_forward(band, marks, first);
  const Forward& forward = factors.forward;

  Leg second = sweeps_.factor_leg(band, Direction::Descending);
  const Recurrence left = sweeps_.recurrence("left");
  const Recurrence right = sweeps_.recurrence("right");
  define(left, multiply_add(forward.up, left.previous(), marks.is_inner * forward.spike), second);
  define(right, multiply_add(forward.up, right.previous(), marks.is_kept), second);
  factors.left = sweeps_.keep("left", left.current(), band, second);
  factors.right = sweeps_.keep("right", right.current(), band, second);
  const Row row{forward.diagonal - band.entry(1) * left.previous(), forward.below,
                band.entry(1) * right.previous()};
  factors.weights = weigh(row, forward, band, marks, second);

  // Within the sweep, the factors go round a cycle with the solve.
  const bool is_apart = band.when != When::InSweep;
  const auto add = [&](const Leg& leg, int memory) {
    return sweeps_.add_factorization(band, walks_of(leg, is_apart ? memory : 0, band, band.axes()));
  };
  factors.in_sweep = {add(first, forward_memory), add(second, backward_memory)};
  return factors;
}

// Each row becomes x = y + up*x[+1] + spike*(the last kept unknown), which at a kept point is
// itself.
ReductionSolver::Forward ReductionSolver::factor_forward(const Band& band, const Marks& marks,
                                                         Leg& leg) {
  const Recurrence up = sweeps_.recurrence("up");
  const Recurrence spike = sweeps_.recurrence("spike");
  const Recurrence reach = sweeps_.recurrence("reach");
  const auto keep = [&](const std::string& name, Expr value) {
    return sweeps_.keep(name, value, band, leg);
  };
  const Expr diagonal = band.entry(0) - band.entry(-1) * up.previous();
  const Expr below = band.entry(-1) * spike.previous();
  const Expr p =
      sweeps_.define("p", choose(marks.is_kept, 0, Sweeps::checked_pivot(1 / diagonal, band)), leg);
  define(up, band.entry(1) * p, leg);
  define(spike, multiply_add(below, p, marks.is_kept), leg);
  Forward forward{keep("pivot", p), keep("up", up.current()), keep("spike", spike.current()),
                  keep("diagonal", diagonal), keep("below", below)};
  if (lines_.kind == Kind::ExplicitImplicit) {
    define(
        reach,
        multiply_add(reach.previous(), up.current(), marks.is_kept * marks.volume * band.entry(1)),
        leg);
    forward.from_before = keep("from_before", reach.previous());
  }
  return forward;
}

ReductionSolver::Weights ReductionSolver::weigh(const Row& row, const Forward& forward,
                                                const Band& band, const Marks& marks, Leg& leg) {
  const auto keep = [&](const std::string& name, Expr value) {
    return sweeps_.keep(name, value, band, leg);
  };
  const auto scale_by = [&](Expr top, Expr bottom) {
    return sweeps_.define("scale", choose(marks.is_kept, top / bottom, 0), leg);
  };
  if (lines_.kind == Kind::Incomplete) {
    // The only kept point of a cycle is its own neighbour.
    const Expr diagonal = row.diagonal - marks.keeps_only_one * (row.below + row.above);
    return {.scale = keep("scale", scale_by(1, diagonal)), .own = 1};
  }

  Expr scale;
  if (lines_.kind == Kind::Partition) {
    scale = scale_by(1, row.diagonal - row.above * sweeps_.recurrence("of_before").previous());
  } else {
    const Expr from_after =
        hold("from_after", marks.is_kept * marks.volume * row.below, marks, leg);
    const Expr column_sum =
        marks.volume * row.diagonal - forward.from_before - previous_of(from_after);
    scale = scale_by(marks.volume, column_sum);
  }
  // (I - C/D) b/D, with C = T - D, is (2I - T/D) b/D.
  return {.scale = keep("scale", scale),
          .own = lines_.kind == Kind::Partition ? 1 : keep("own", 2 - scale * row.diagonal),
          .of_after = keep("of_after", scale * row.above),
          .of_before = keep("of_before", hold("of_before", scale * row.below, marks, leg))};
}

Expr ReductionSolver::hold(const std::string& name, Expr value, const Marks& marks, Leg& leg) {
  return sweeps_.carry(name, marks.is_inner, value, leg);
}

// A partition takes no laps: `close_cycle` closes its cycle, and it never crosses the cut.
std::vector<Leg> ReductionSolver::walks_of(const Leg& leg, int kept_points, const Band& band,
                                           AxisSet axes) {
  if (lines_.kind == Kind::Partition) return {leg};
  return with_laps(leg, kept_points, band.axis, axes, sweeps_);
}

}  // namespace pdec
