#include "compiler/check/grid/stiffness.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "compiler/check/grid/operators.h"

namespace pdec::check {
namespace {

// A product of sines and cosines that meet the ends' kinds of condition. It is the smoothest such,
// but for one more wave along the `wavy` axis.
struct SmoothFunction {
  const Operators& operators;
  FieldId field;
  std::optional<AxisId> wavy;

  Table at(const Offset& offset) const {
    Table product = 1;
    for (const AxisId id : operators.selection().axes()) product = product * along(id, offset[id]);
    return product;
  }

  Table along(AxisId id, int offset) const {
    const runtime::Axis& axis = operators.selection().axis(id);
    const auto phase_at = [&](Side side) {
      const EndCondition& end = operators.subject().system.ends.condition(field, id, side);
      return !axis.is_periodic() && end.of_slope.is_number(0) ? 0.5 : 0;
    };
    const double more = id != wavy ? 0 : axis.is_periodic() ? 2 : 1;
    const double half_periods = phase_at(Side::Lower) + phase_at(Side::Upper) + more;
    return operators.selection().along(id, [&](std::int64_t point) {
      const double position = axis.position(runtime::wrapped(point + offset, axis.points().size()));
      const double share = (position - axis.from()) / (axis.to() - axis.from());
      return std::cos(std::numbers::pi * (half_periods * share - phase_at(Side::Lower)));
    });
  }
};

double mean(const Table& table) {
  double sum = 0;
  for_each_place(table.extents(), [&](const Place& place) { sum += table.at(place); });
  return sum / static_cast<double>(count_of(table.extents()));
}

double rayleigh_quotient(const GridOperator& a, const SmoothFunction& function,
                         const Table& weights) {
  Table image = 0;
  for (const auto& [band, entries] : a.bands()) {
    if (band.row == function.field && band.column == function.field)
      image = image + entries * function.at(band.offset);
  }
  const Table values = function.at({});
  return mean(weights * values * image) / mean(weights * values * values);
}

}  // namespace

std::optional<double> stiffness_ratio(const Subject& subject, double fastest) {
  const bool is_dense = std::ranges::any_of(
      subject.program.axes, [](const Axis& axis) { return axis.spectral != Spectral::No; });
  Operators operators(subject, Selection(subject.storage(), is_dense ? 2e4 : 1.2e6));
  const std::optional<GridOperator> a =
      operators.matrix(subject.system.summands(whole_operator), subject.time_at(0));
  if (!a) return std::nullopt;
  const double rounding = 1e-13 * fastest;
  const PerField<Table> weights = operators.inner_product();
  std::vector<double> rates;
  for (const FieldId field : subject.system.all_fields()) {
    rates.push_back(rayleigh_quotient(*a, {operators, field}, weights[field]));
    if (std::abs(rates.back()) > rounding) continue;
    for (const AxisId id : operators.selection().axes()) {
      rates.push_back(rayleigh_quotient(*a, {operators, field, id}, weights[field]));
    }
  }
  std::erase_if(rates, [&](double rate) { return !(std::abs(rate) > rounding); });
  if (rates.empty() || std::ranges::min(rates) < 0) return std::nullopt;
  return fastest / std::ranges::min(rates);
}

}  // namespace pdec::check
