#include "compiler/check/grid/stiffness.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace pdec::check {
namespace {

// The sine or cosine that meets the ends' kind of condition, with so many more half periods.
Table smooth_along(AxisId id, FieldId field, int more, const Operators& operators) {
  const runtime::Axis& axis = operators.selection().axis(id);
  const auto quarter_at = [&](Side side) {
    const bool has_value =
        !axis.is_periodic() &&
        operators.subject().system.ends.condition(field, id, side).of_slope.is_number(0);
    return has_value ? 0.5 : 0;
  };
  const double halves =
      quarter_at(Side::Lower) + quarter_at(Side::Upper) + (axis.is_periodic() ? 2 : 1) * more;
  return operators.selection().along(id, [&](std::int64_t point) {
    const double share = (axis.position(point) - axis.from()) / (axis.to() - axis.from());
    return std::cos(std::numbers::pi * (halves * share - quarter_at(Side::Lower)));
  });
}

double mean(const Table& table) {
  return std::reduce(table.values().begin(), table.values().end()) /
         static_cast<double>(table.values().size());
}

double rayleigh_quotient(const GridOperator& a, FieldId field, const Table& values,
                         const Table& weights) {
  Table image = 0;
  for (const auto& [band, entries] : a.bands()) {
    if (band.row == field && band.column == field)
      image = image + entries * a.at_offset(values, band.offset);
  }
  return mean(weights * values * image) / mean(weights * values * values);
}

}  // namespace

std::optional<double> stiffness_ratio(Facts& facts) {
  constexpr double most_entries = 3e8;
  Operators& operators = facts.operators();
  const std::optional<GridOperator> a = operators.matrix(facts.whole(), facts.times().front());
  if (!a || static_cast<double>(a->bands().size() * facts.subject().unknown_count()) > most_entries)
    return std::nullopt;
  const double fastest = facts.rows(facts.whole()).norm;
  const PerField<Table> weights = operators.inner_product();
  double slowest = HUGE_VAL;
  for (const FieldId field : facts.subject().system.all_fields()) {
    // First the smoothest of all, and if that stays, one with a wave along each axis in turn.
    for (int wavy = -1; wavy < operators.selection().axis_count(); ++wavy) {
      Table values = 1;
      for (const AxisId id : operators.selection().axes())
        values = values * smooth_along(id, field, id == wavy ? 1 : 0, operators);
      const double rate = rayleigh_quotient(*a, field, values, weights[field]);
      if (rate < -1e-13 * fastest) return std::nullopt;
      if (!(rate > 1e-13 * fastest)) continue;
      slowest = std::min(slowest, rate);
      if (wavy < 0) break;
    }
  }
  return std::isfinite(slowest) ? std::optional(fastest / slowest) : std::nullopt;
}

}  // namespace pdec::check
