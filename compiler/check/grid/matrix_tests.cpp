#include "compiler/check/grid/matrix_tests.h"

#include <algorithm>
#include <cmath>

#include "runtime/linear_solver.h"

namespace pdec::check {
namespace {

// An entry that is no number must fail every test, so it makes a bound infinite.
void lower_to(double& bound, double value) {
  bound = std::isnan(value) ? -HUGE_VAL : std::min(bound, value);
}

void raise_to(double& bound, double value) {
  bound = std::isnan(value) ? HUGE_VAL : std::max(bound, value);
}

PerField<Table> sizes_of(const GridOperator& matrix) {
  PerField<Table> sizes;
  for (int field = 0; field < matrix.field_count(); ++field) {
    sizes.push_back(matrix.row_sizes(field));
  }
  return sizes;
}

double least_but_for_rounding(const Table& values, const Table& sizes) {
  const double least = values.lowest();
  return least == 0 ? 0 : without_rounding(values, sizes).lowest();
}

AxisSet coupled_axes(const GridOperator& matrix) {
  AxisSet axes;
  for (const auto& [band, entries] : matrix.bands()) axes |= axes_of(band.offset);
  return axes;
}

bool is_constant_along(const GridOperator& matrix, AxisSet axes) {
  return std::ranges::none_of(matrix.bands(),
                              [&](const auto& band) { return band.second.axes().meets(axes); });
}

// Lines that are all alike need be factored only once.
Place distinct_extents(const GridOperator& matrix, const PerField<Table>& inner_product) {
  AxisSet needed = coupled_axes(matrix);
  for (const auto& [band, entries] : matrix.bands()) needed |= entries.axes();
  for (const Table& weights : inner_product) needed |= weights.axes();
  Place extents = unit_extents();
  for (const AxisId id : needed.list()) extents[id] = matrix.selection().extents()[id];
  return extents;
}

// Of a band matrix; nested dissection does better on several axes, but not by orders at these
// sizes.
double factoring_work(const GridOperator& matrix, const Place& extents) {
  constexpr double per_entry = 100;  // to write it out, and to order the unknowns
  std::vector<double> lengths;
  double reach = 1;
  for (const AxisId id : coupled_axes(matrix).list()) {
    lengths.push_back(static_cast<double>(extents[id]));
    const double wraps = matrix.selection().axis(id).is_periodic() ? 2 : 1;
    for (const auto& [band, entries] : matrix.bands())
      reach = std::max(reach, wraps * std::abs(band.offset[id]));
  }
  std::ranges::sort(lengths);
  double width = reach * matrix.field_count();
  for (std::size_t index = 0; index + 1 < lengths.size(); ++index) width *= lengths[index];
  const auto points = static_cast<double>(count_of(extents));
  return points * (matrix.field_count() * width * width +
                   per_entry * static_cast<double>(matrix.bands().size()));
}

}  // namespace

void include_rows(RowFacts& facts, const GridOperator& matrix) {
  const PerField<Table> sizes = sizes_of(matrix);
  for (const auto& [band, entries] : matrix.bands()) {
    if (band.is_diagonal() || entries.highest() <= 0) continue;
    facts.couples_negatively &= without_rounding(entries, sizes[band.row]).highest() <= 0;
  }
  for (int field = 0; field < matrix.field_count(); ++field) {
    const Table diagonal = matrix.diagonal(field);
    const Table& size = sizes[field];
    lower_to(facts.least_row_sum, least_but_for_rounding(matrix.row_sums(field), size));
    lower_to(facts.least_margin, least_but_for_rounding(diagonal + abs(diagonal) - size, size));
    raise_to(facts.norm, size.highest());
    raise_to(facts.largest_diagonal, diagonal.largest_size());
    raise_to(facts.highest_diagonal, diagonal.highest());
  }
}

void include_form(FormFacts& facts, const GridOperator& matrix,
                  const PerField<Table>& inner_product) {
  const PerField<Table> sizes = sizes_of(matrix);
  const GridOperator difference = matrix.plus(-1, matrix.adjoint(inner_product));
  const bool is_self_adjoint = difference.is_rounding_error(sizes);
  const GridOperator symmetric = is_self_adjoint ? matrix : matrix.plus(-0.5, difference);
  for (int field = 0; field < matrix.field_count(); ++field) {
    const Table diagonal = symmetric.diagonal(field);
    const Table size = is_self_adjoint ? sizes[field] : symmetric.row_sizes(field);
    const Table radius = size - abs(diagonal);
    lower_to(facts.low, least_but_for_rounding(diagonal - radius, sizes[field]));
    raise_to(facts.high, without_rounding(diagonal + radius, sizes[field]).highest());
    if (!is_self_adjoint) raise_to(facts.skew, difference.row_sizes(field).highest() / 2);
  }
}

bool commute(const GridOperator& a, const GridOperator& b) {
  constexpr double budget = 2e9;
  if (a.field_count() == 1 && is_constant_along(a, coupled_axes(b)) &&
      is_constant_along(b, coupled_axes(a))) {
    return true;
  }
  const auto products = static_cast<double>(a.bands().size() * b.bands().size());
  const auto points = static_cast<double>(count_of(a.selection().extents()));
  if (products * (points + 1000) > budget) return false;
  PerField<Table> sizes;
  for (int field = 0; field < a.field_count(); ++field) {
    sizes.push_back(a.row_sizes(field) * b.row_sizes(field));
  }
  return a.times(b).plus(-1, b.times(a)).is_rounding_error(sizes);
}

bool are_adjoint(const GridOperator& a, const GridOperator& b,
                 const PerField<Table>& inner_product) {
  return a.plus(-1, b.adjoint(inner_product)).is_rounding_error(sizes_of(a));
}

bool is_chained_to_dominant_rows(const GridOperator& matrix) {
  for (int field = 0; field < matrix.field_count(); ++field) {
    const Table sums = without_rounding(matrix.row_sums(field), matrix.row_sizes(field));
    bool is_chained = sums.lowest() > 0;
    for (const AxisId id : matrix.selection().axes()) {
      if (matrix.selection().axis(id).is_periodic()) continue;
      for (const Side side : both_sides) {
        const Table links = matrix.band({field, field, moved({}, id, outward(side))});
        is_chained = is_chained || (sums - links).lowest() > 0;
      }
    }
    if (!is_chained) return false;
  }
  return true;
}

bool is_nonnegative_by_factoring(const GridOperator& matrix, const PerField<Table>& inner_product,
                                 double budget) {
  const Place extents = distinct_extents(matrix, inner_product);
  if (factoring_work(matrix, extents) > budget) return false;
  const std::vector<double> weights = flattened(inner_product, extents);
  runtime::SparseMatrix energy = matrix.assembled(extents);
  std::vector<double> slack(weights.size(), 1e-280);  // a singular matrix must pass
  for (int row = 0; row < energy.size(); ++row) {
    for (double& value : energy.row(row)) {
      value *= weights[row];
      slack[row] += 1e-13 * std::abs(value);
    }
  }
  if (!std::ranges::all_of(slack, [](double value) { return std::isfinite(value); })) return false;
  return runtime::is_positive_definite(runtime::symmetric_part(energy), slack);
}

// Neighbours' weights are in the ratio of the two entries that join them.
std::optional<PerField<Table>> symmetrizing_weights(const GridOperator& matrix) {
  constexpr double widest_ratio = 1e12;
  if (matrix.field_count() > 1) return std::nullopt;
  const Place extents = matrix.selection().extents();
  std::vector<Table> ratios;
  for (const AxisId id : matrix.selection().axes()) {
    const Table from_below = matrix.band({.offset = moved({}, id, 1)}).rotated(id, -1);
    ratios.push_back(
        Table::combine(from_below, matrix.band({.offset = moved({}, id, -1)}),
                       [](double up, double down) { return up == down ? 1 : up / down; }));
  }
  // Each weight follows from that of the point before, along the last axis on which there is one.
  std::vector<double> found;
  for_each_place(extents, [&](const Place& place) {
    std::int64_t stride = 1;
    int axis = matrix.selection().axis_count() - 1;
    for (; axis >= 0 && place[axis] == 0; --axis) stride *= extents[axis];
    found.push_back(axis < 0 ? 1 : found[found.size() - stride] * ratios[axis].at(place));
  });
  const Table weights = Table::of_values(extents, std::move(found));
  if (!(weights.lowest() > 0 && weights.highest() < widest_ratio * weights.lowest())) {
    return std::nullopt;
  }
  if (!are_adjoint(matrix, matrix, {weights})) return std::nullopt;
  return PerField<Table>{weights};
}

}  // namespace pdec::check
