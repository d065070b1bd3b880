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
  const Offset just_behind = moved({}, along, -order[along]);
  Tables& tables = sweeps.tables();
  const Stencil& matrix = stage.rows.front();
  const ArrayId result = stage.results.front();
  const auto weight_at = [&](const Offset& offset) {
    return matrix.coefficient(grid_value(stage.fields.front(), offset, axes));
  };
  std::vector<Term> known = {{1, stage.right_sides.front()}};
  for (const auto& [weight, value] : matrix.terms()) {
    if (value->offset == Offset{} || value->offset == just_behind) continue;
    known.push_back({-weight, sweeps.arrays().load(result, value->offset)});
  }
  const Expr pivot = tables.inverse_entry(1 / weight_at({}));
  const Expr scaled = pivot * tables.weighted_sum(known);
  Kernel kernel = formula_kernel("sweep for " + stage.name, axes, {{result, scaled}});
  if (order[along] != 0) {
    const Expr weight = tables.coefficient(-weight_at(just_behind));
    Leg& leg = kernel.legs.front();
    leg.direction = order[along] > 0 ? Direction::Ascending : Direction::Descending;
    const Expr x = sweeps.carry("x", pivot * weight, scaled, leg);
    leg.stores.front().value = x;
    kernel.sweep = along;
  }
  for (const AxisId axis : stage.coupled_axes().list()) {
    kernel.order[axis] = order[axis] == 0 ? 1 : order[axis];
  }
  return kernel;
}

// A matrix that does not depend on the solution is inverted beforehand.
SmallMatrix solved_at_point(const StageSystem& stage, Sweeps& sweeps) {
  Tables& tables = sweeps.tables();
  SmallMatrix block(stage.size(), stage.size());
  for (int row = 0; row < stage.size(); ++row) {
    for (const auto& [weight, value] : stage.rows[row].terms()) {
      block(row, stage.position_of(FieldId(value->id))) = weight;
    }
  }
  const SmallMatrix side(stage.right_sides);
  if (!stage.any_row(weights_hold_iterates)) {
    const auto tabulated = [&](Expr entry) { return tables.inverse_entry(entry); };
    return times(inverse(block).map(tabulated), side);
  }
  block = block.map([&](Expr entry) { return tables.coefficient(entry); });
  return stage.size() == 2 ? times(inverse(block), side) : solve(block, side);
}

}  // namespace

OrReason<SolverPlan> try_division(const StageSystem& stage, Sweeps& sweeps) {
  constexpr int most_fields = 12;  // the code grows with the cube of this
  const AxisSet coupled = stage.coupled_axes();
  if (!coupled.empty())
    return Reason{"it couples points along " + to_text(coupled, sweeps.names())};
  if (stage.size() > most_fields)
    return Reason{fmt::format("it couples more than {} fields", most_fields)};
  const std::string method =
      stage.size() == 1 ? "a division" : fmt::format("a system of {} equations", stage.size());

  const SmallMatrix solution = solved_at_point(stage, sweeps);
  std::vector<Store> stores;
  stores.reserve(stage.size());
  for (int row = 0; row < stage.size(); ++row)
    stores.push_back({stage.results[row], solution(row)});
  return SolverPlan{method + " at each point",
                    {formula_kernel(stage.name, sweeps.system().all_axes(), stores)}};
}

OrReason<SolverPlan> try_triangular(const StageSystem& stage, Sweeps& sweeps) {
  if (stage.size() > 1) return Reason{"it couples several fields"};
  const std::optional<Offset> order = find_order(stage.rows.front());
  if (!order) return Reason{"it couples points both ways"};
  for (const AxisId axis : stage.coupled_axes().list()) {
    if (!sweeps.is_cycle(axis)) continue;
    return Reason{"it wraps round " + sweeps.names().axes[axis]};
  }
  return SolverPlan{"a triangular sweep, " + order_text(*order, sweeps.names()),
                    {triangular_kernel(stage, *order, sweeps)}};
}

}  // namespace pdec
