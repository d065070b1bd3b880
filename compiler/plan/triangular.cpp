#include "compiler/plan/triangular.h"

#include <fmt/format.h>

namespace pdec {
namespace {

// The direction along each axis in which a point comes after all that it is coupled to. Only the
// slowest axis along which two points differ has a say.
std::optional<Offset> find_order(const Stencil& matrix) {
  Offset order{};
  for (const Term& term : matrix.terms()) {
    const std::vector<AxisId> axes = axes_of(term.atom->offset).list();
    if (axes.empty()) continue;
    const int needed = term.atom->offset[axes.front()] < 0 ? 1 : -1;
    if (order[axes.front()] == -needed) return std::nullopt;
    order[axes.front()] = needed;
  }
  return order;
}

std::string order_text(const Offset& order, const Names& names) {
  std::vector<std::string> words;
  for (const AxisId axis : axes_of(order).list()) {
    words.push_back(names.axes[axis] + (order[axis] > 0 ? " ascending" : " descending"));
  }
  return fmt::to_string(fmt::join(words, ", "));
}

// With the neighbour in the same row carried in a register, one multiply-add is on the path from
// point to point.
Kernel triangular_kernel(const StageSystem& stage, const Offset& order, Sweeps& sweeps) {
  const AxisSet axes = sweeps.system().all_axes();
  const AxisId along = axes.last();
  const Offset just_left = moved({}, along, -order[along]);
  Tables& tables = sweeps.tables();
  std::vector<Term> known = {{1, stage.right_side}};
  for (const auto& [weight, value] : stage.matrix.terms()) {
    if (value->offset == Offset{} || value->offset == just_left) continue;
    known.push_back({-weight, sweeps.arrays().load(stage.result, value->offset)});
  }
  const Expr pivot = tables.reciprocal_pivot(stage.matrix.coefficient(grid_value({}, axes)));
  const Expr scaled = pivot * tables.weighted_sum(known);
  Kernel kernel = formula_kernel("sweep for " + stage.name, axes, {{stage.result, scaled}});
  if (order[along] != 0) {
    Recurrence x = sweeps.recurrence("x");
    const Expr weight = tables.coefficient(-stage.matrix.coefficient(grid_value(just_left, axes)));
    x.value = multiply_add(pivot * weight, x.previous(), scaled);
    Leg& leg = kernel.legs.front();
    leg.direction = order[along] > 0 ? Direction::Ascending : Direction::Descending;
    leg.recurrences = {x};
    leg.stores.front().value = x.current();
    kernel.sweep = along;
  }
  for (const AxisId axis : coupled_axes(stage.matrix).list()) {
    kernel.order[axis] = order[axis] == 0 ? 1 : order[axis];
  }
  return kernel;
}

}  // namespace

OrReason<SolverPlan> try_division(const StageSystem& stage, Sweeps& sweeps) {
  const AxisSet coupled = coupled_axes(stage.matrix);
  if (!coupled.empty())
    return Reason{"it couples points along " + to_text(coupled, sweeps.names())};
  const AxisSet axes = sweeps.system().all_axes();
  const Expr diagonal = stage.matrix.coefficient(grid_value({}, axes));
  const Store quotient{stage.result, stage.right_side * sweeps.tables().reciprocal_pivot(diagonal)};
  return SolverPlan{"a division at each point", formula_kernel(stage.name, axes, {quotient})};
}

OrReason<SolverPlan> try_triangular(const StageSystem& stage, Sweeps& sweeps) {
  const std::optional<Offset> order = find_order(stage.matrix);
  if (!order) return Reason{"it couples points both ways"};
  for (const AxisId axis : coupled_axes(stage.matrix).list()) {
    if (!sweeps.system().geometry[axis].is_periodic()) continue;
    return Reason{"it wraps round " + sweeps.names().axes[axis]};
  }
  return SolverPlan{"a triangular sweep, " + order_text(*order, sweeps.names()),
                    triangular_kernel(stage, *order, sweeps)};
}

}  // namespace pdec
