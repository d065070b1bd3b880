#include "compiler/plan/reduction.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace pdec {
namespace {

using Kind = Lines::Kind;

// On a cycle, a walk must start with the values that it ends with. What it carries depends only on
// the last few kept points, so that is found by walking round beforehand: once for each kept point
// that a value depends on, in case the cycle has only one.
constexpr int laps_forward = 1;
constexpr int laps_backward = 3;
constexpr int laps_to_substitute = 2;

Expr floor_of(Expr value) { return call(Function::Floor, value); }

// The positions of the recurrences whose Previous values the leg uses.
std::vector<std::size_t> carried_in(const Leg& leg) {
  const std::vector<Expr> used = find_all(leg, Op::Previous);
  std::vector<std::size_t> positions;
  for (std::size_t index = 0; index < leg.recurrences.size(); ++index) {
    if (std::ranges::count(used, leg.recurrences[index].previous()) > 0) positions.push_back(index);
  }
  return positions;
}

void append(std::vector<Leg>& legs, const std::vector<Leg>& more) {
  legs.insert(legs.end(), more.begin(), more.end());
}

}  // namespace

SolverPlan ReductionSolver::solve(const StageSystem& stage, const Band& band) {
  const Marks marks = marks_of(stage.fields.front(), band.axis);
  const Factors factors =
      factored_[marks.is_kept + marks.volume].get(band, [&] { return factor(band, marks); });
  const Expr pivot = factors.forward.reciprocal_pivot;
  const Weights& weights = factors.weights;

  Leg forward =
      sweeps_.solve_leg("eliminate", stage, band, Direction::Ascending, factors.in_sweep[0]);
  const Recurrence y = sweeps_.recurrence("y");
  const Expr side = sweeps_.define(
      "side", multiply_add(band.entry(-1), y.previous(), stage.right_sides.front()), forward);
  define(y, pivot * side, forward);

  Leg back = sweeps_.solve_leg("reduce", stage, band, Direction::Descending, factors.in_sweep[1]);
  const Recurrence v = sweeps_.recurrence("v");
  const Recurrence g = sweeps_.recurrence("g");
  const Recurrence w = sweeps_.recurrence("w");
  const bool is_exact = lines_.kind == Kind::Partition;
  define(v, multiply_add(factors.forward.up, v.previous(), pivot * side), back);
  const Expr scaled = weights.scale * multiply_add(band.entry(1), v.previous(), side);
  if (lines_.kind == Kind::ExplicitImplicit)
    define(g, multiply_add(marks.is_inner, g.previous(), scaled), back);
  const Expr known =
      multiply_add(weights.of_after, is_exact ? w.previous() : g.previous(), weights.own * scaled);
  define(w, multiply_add(marks.is_inner, w.previous(), known), back);

  Leg substitute = sweeps_.solve_leg("substitute", stage, band, Direction::Ascending);
  const Recurrence z = sweeps_.recurrence("z");
  const Recurrence g_before = sweeps_.recurrence("g_before");
  const Expr z_after =
      multiply_add(weights.of_before, is_exact ? z.previous() : g_before.previous(), w.current());
  if (lines_.kind == Kind::ExplicitImplicit) {
    define(g_before, multiply_add(marks.is_inner, g_before.previous(), marks.is_kept * g.current()),
           substitute);
  }
  define(z, multiply_add(marks.is_inner, z.previous(), marks.is_kept * z_after), substitute);
  const Expr x = sweeps_.define(
      "x",
      multiply_add(factors.right, z_after, multiply_add(factors.left, z.previous(), v.current())),
      substitute);

  const AxisSet axes = sweeps_.system().all_axes();
  std::vector<Leg> legs = with_laps(forward, laps_forward, band, axes);
  append(legs, with_laps(back, laps_backward, band, axes));
  append(legs, with_laps(substitute, laps_to_substitute, band, axes));
  return sweeps_.solver_plan(stage, band, method_name(), std::move(legs), SmallMatrix({x}));
}

std::string ReductionSolver::method_name() const {
  if (lines_.kind == Kind::Partition) return "Wang's partition";
  return lines_.kind == Kind::ExplicitImplicit ? "explicit-implicit reduction"
                                               : "incomplete reduction";
}

// The field's unknowns are numbered from 1. A partition keeps the last of each block. A cycle that
// would keep none is solved exactly, and so it is if it keeps only its last.
ReductionSolver::Marks ReductionSolver::marks_of(FieldId field, AxisId axis) {
  const AxisGeometry& line = sweeps_.system().ends.fields[field].geometry[axis];
  const auto fixed = [&](Side side) { return line.end(side) == EndKind::Fixed ? 1 : 0; };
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
  const Forward& forward = factors.forward = factor_forward(band, marks, first);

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
  factors.in_sweep = {
      sweeps_.add_factorization(band,
                                with_laps(first, is_apart ? laps_forward : 0, band, band.axes())),
      sweeps_.add_factorization(
          band, with_laps(second, is_apart ? laps_backward : 0, band, band.axes()))};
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

// `value` must be zero between the kept points.
Expr ReductionSolver::hold(const std::string& name, Expr value, const Marks& marks, Leg& leg) {
  const Recurrence held = sweeps_.recurrence(name);
  return define(held, multiply_add(marks.is_inner, held.previous(), value), leg);
}

// A copy of the leg's recurrences under other names.
Leg ReductionSolver::lap_of(const Leg& leg, int lap) {
  std::map<int, int> copies;
  for (const Recurrence& own : leg.recurrences) {
    copies[own.id] =
        sweeps_.recurrence(fmt::format("{}_lap{}", sweeps_.names().recurrences[own.id], lap)).id;
  }
  const Rule renamed = [&](Expr part) -> std::optional<Expr> {
    if (!part.is(Op::Previous) && !part.is(Op::Current)) return std::nullopt;
    return copies.contains(part->id) ? leaf(part->op, copies.at(part->id)) : part;
  };
  Leg copy{.label = "go round the cycle", .direction = leg.direction};
  for (const Recurrence& own : leg.recurrences)
    copy.recurrences.push_back({copies.at(own.id), replace(own.value, renamed), own.start});
  return copy;
}

// Each lap starts where the one before ends.
std::vector<Leg> ReductionSolver::with_laps(Leg leg, int laps, const Band& band, AxisSet axes) {
  if (laps > 0 && sweeps_.is_cut(band.axis)) return with_laps_over_ranks(leg, laps, band, axes);
  if (!sweeps_.is_cycle(band.axis) || lines_.kind == Kind::Partition) return {leg};
  std::vector<Leg> legs;
  for (int lap = 1; lap <= laps; ++lap) {
    const Leg& copy = legs.emplace_back(lap_of(leg, lap));
    for (const std::size_t index : carried_in(leg))
      leg.recurrences[index].start = copy.recurrences[index].final();
  }
  legs.push_back(std::move(leg));
  return legs;
}

// All ranks take a lap over their slabs at once, and start the next where the rank upstream has
// ended. One lap is enough if each slab holds all the points that a value depends on.
std::vector<Leg> ReductionSolver::with_laps_over_ranks(Leg leg, int kept_points, const Band& band,
                                                       AxisSet axes) {
  const GridCut& cut = sweeps_.cut().value();
  const double depth =
      (kept_points + 1) * std::min(cut.kept_distance, static_cast<double>(cut.unknowns));
  int laps = static_cast<int>(std::ceil(depth / static_cast<double>(cut.fewest_rows())));
  if (!sweeps_.is_cycle(band.axis)) laps = std::min(laps, cut.ranks - 1);

  const std::vector<std::size_t> carried = carried_in(leg);
  Service service{.kind = ServiceKind::HandOver, .direction = leg.direction};
  for (std::size_t count = 0; count < carried.size(); ++count) {
    service.inputs.push_back(sweeps_.add_line_values("sent", axes));
    service.outputs.push_back(sweeps_.add_line_values("received", axes));
  }
  const Leg handing = sweeps_.service_leg("hand the last values to the next rank", service);
  std::vector<Leg> legs;
  for (int lap = 0; lap < laps; ++lap) {
    Leg copy = lap_of(leg, 1);
    copy.label = "find what the next rank starts from";
    for (std::size_t number = 0; number < carried.size(); ++number) {
      copy.stores.push_back({service.inputs[number], copy.recurrences[carried[number]].current()});
      leg.recurrences[carried[number]].start = sweeps_.arrays().load(service.outputs[number]);
    }
    append(legs, {copy, handing});
  }
  legs.push_back(std::move(leg));
  return legs;
}

}  // namespace pdec
