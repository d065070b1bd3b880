#include "compiler/check/grid/grid_operator.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "runtime/line_transform.h"

namespace pdec::check {
namespace {

struct Spread {
  Offset offset;
  Table weight;
};

// What a spectral derivative makes of a unit value, over a period.
std::vector<double> unit_response(const runtime::Axis& axis, int order) {
  runtime::LineTransform transform(axis);
  const auto period = static_cast<double>(transform.period());
  std::ranges::transform(transform.symbols(order, 0), transform.spectrum().begin(),
                         [&](runtime::Complex symbol) { return symbol / period; });
  transform.synthesize_period();
  return {transform.values().begin(), transform.values().end()};
}

// A sine series also sees each value's negative, mirrored in the lower end.
std::vector<Spread> differentiated(const std::vector<Spread>& terms, AxisId id, int order,
                                   const Selection& selection) {
  const runtime::Axis& axis = selection.axis(id);
  const std::vector<double> response = unit_response(axis, order);
  const auto at = [&](std::int64_t distance) {
    return response[runtime::wrapped(distance, std::ssize(response))];
  };
  const auto count = static_cast<int>(axis.unknowns().size());
  std::vector<Spread> result;
  for (int offset = axis.is_periodic() ? 0 : 1 - count; offset < count; ++offset) {
    const Table entries = selection.along(id, [&](std::int64_t point) {
      return axis.is_periodic() ? at(-offset) : at(-offset) - at(2 * point + offset);
    });
    const Table inside = only_where(selection.has_neighbour(moved({}, id, offset)), entries);
    for (const Spread& term : terms) {
      result.push_back({moved(term.offset, id, offset), term.weight * inside});
    }
  }
  return result;
}

bool can_write_out(const SampledTerm& term, const Selection& selection) {
  constexpr double most_bands = 2e4;
  constexpr double most_entries = 3e7;
  double bands = 1;
  Place extents = term.weight.extents();
  for (const AxisId id : axes_of(term.reach.orders).list()) {
    const runtime::Axis& axis = selection.axis(id);
    bands *= static_cast<double>(axis.unknowns().size());
    if (axis.is_periodic()) continue;
    if (term.reach.offset[id] != 0) return false;
    extents[id] = selection.extents()[id];
  }
  return bands == 1 ||
         (bands <= most_bands && bands * static_cast<double>(count_of(extents)) <= most_entries);
}

// What comes round the wrap of an axis that has ends meets only entries that are zero.
Table at_offset(const Table& values, const Offset& offset) {
  Table there = values;
  for (const AxisId id : axes_of(offset).list()) there = there.rotated(id, offset[id]);
  return there;
}

// Tables of one shape are added first, while they are small.
Table sum_of(const std::vector<Table>& tables) {
  std::map<AxisSet, Table> by_shape;
  for (const Table& table : tables) by_shape[table.axes()] = by_shape[table.axes()] + table;
  Table sum = 0;
  for (const auto& [axes, table] : by_shape) sum = sum + table;
  return sum;
}

}  // namespace

SampledTerms sample_terms(const Stencils& rows, double factor, Sampler& sample,
                          const Selection& selection) {
  SampledTerms terms;
  for (const FieldId field : first_fields(rows.size())) {
    const Stencil row = with_coefficients_frozen(rows[field]);
    for (const auto& [weight, atom] : row.terms()) {
      const Reach reach = reach_of(atom).value();
      const Table values = only_where(selection.has_neighbour(reach.offset), sample(weight));
      if (!values.is_zero()) terms.push_back({field, reach, factor * values});
    }
  }
  return terms;
}

double largest_derivative(const Reach& reach, const Selection& selection) {
  double product = 1;
  for (const AxisId id : axes_of(reach.orders).list()) {
    product *= std::pow(std::numbers::pi / selection.axis(id).table(PDEC_GAP)[0], reach.orders[id]);
  }
  return product;
}

PerField<Table> term_sizes(const SampledTerms& terms, int field_count, const Selection& selection) {
  PerField<Table> sizes(field_count);
  for (const auto& [row, reach, weight] : terms) {
    sizes[row] = sizes[row] + largest_derivative(reach, selection) * abs(weight);
  }
  return sizes;
}

std::optional<GridOperator> GridOperator::of(const SampledTerms& terms, const Selection& selection,
                                             int field_count) {
  GridOperator matrix(selection, field_count);
  for (const SampledTerm& term : terms) {
    if (!can_write_out(term, selection)) return std::nullopt;
    std::vector<Spread> spread = {{term.reach.offset, term.weight}};
    for (const AxisId id : axes_of(term.reach.orders).list()) {
      spread = differentiated(spread, id, term.reach.orders[id], selection);
    }
    for (const auto& [offset, weight] : spread) {
      matrix.add({term.row, term.reach.field, offset}, weight);
    }
  }
  return matrix;
}

GridOperator GridOperator::scalar(double value, const GridOperator& like) {
  GridOperator matrix(like.selection(), like.field_count());
  for (int field = 0; field < like.field_count(); ++field) matrix.add({field, field}, value);
  return matrix;
}

Table GridOperator::band(const Band& which) const {
  const auto found = bands_.find(which);
  return found == bands_.end() ? 0 : found->second;
}

void GridOperator::add(Band band, const Table& entries) {
  for (const AxisId id : axes_of(band.offset).list()) {
    if (!selection_->axis(id).is_periodic()) continue;
    const std::int64_t period = selection_->axis(id).unknowns().size();
    const std::int64_t half = (period - 1) / 2;
    band.offset[id] = static_cast<int>(runtime::wrapped(band.offset[id] + half, period) - half);
  }
  const auto [place, is_new] = bands_.try_emplace(band, entries);
  if (!is_new) place->second = place->second + entries;
  if (place->second.is_zero()) bands_.erase(place);
}

GridOperator GridOperator::plus(double factor, const GridOperator& other) const {
  GridOperator sum = *this;
  for (const auto& [band, entries] : other.bands_) {
    sum.add(band, factor == 1 ? entries : factor * entries);
  }
  return sum;
}

Table GridOperator::row_sums(int field) const {
  std::vector<Table> terms;
  for (const auto& [band, entries] : bands_) {
    if (band.row == field) terms.push_back(entries);
  }
  return sum_of(terms);
}

Table GridOperator::row_sizes(int field) const {
  std::vector<Table> terms;
  for (const auto& [band, entries] : bands_) {
    if (band.row == field) terms.push_back(abs(entries));
  }
  return sum_of(terms);
}

bool GridOperator::is_rounding_error(const PerField<Table>& sizes) const {
  constexpr double tolerance = 1e-12;
  return std::ranges::all_of(bands_, [&](const auto& entry) {
    const auto& [band, entries] = entry;
    return entries.largest_size() <= tolerance * sizes[band.row].lowest() ||
           (abs(entries) - tolerance * sizes[band.row]).highest() <= 0;
  });
}

GridOperator GridOperator::adjoint(const PerField<Table>& inner_product) const {
  GridOperator result(*selection_, field_count_);
  for (const auto& [band, entries] : bands_) {
    const Offset back = opposite(band.offset);
    const Table ratio = at_offset(inner_product[band.row], back) / inner_product[band.column];
    result.add({band.column, band.row, back}, at_offset(entries, back) * ratio);
  }
  return result;
}

GridOperator GridOperator::times(const GridOperator& right) const {
  GridOperator product(*selection_, field_count_);
  for (const auto& [first, first_entries] : bands_) {
    for (const auto& [second, second_entries] : right.bands_) {
      if (first.column != second.row) continue;
      Offset offset = first.offset;
      for (int axis = 0; axis < max_axes; ++axis) offset[axis] += second.offset[axis];
      product.add({first.row, second.column, offset},
                  first_entries * at_offset(second_entries, first.offset));
    }
  }
  return product;
}

runtime::SparseMatrix GridOperator::assembled(const Place& extents) const {
  const auto column_of = [&](const Place& place, const Band& band) {
    std::int64_t number = 0;
    for (int axis = 0; axis < selection_->axis_count(); ++axis) {
      number =
          number * extents[axis] + runtime::wrapped(place[axis] + band.offset[axis], extents[axis]);
    }
    return static_cast<int>(number * field_count_ + band.column);
  };
  runtime::SparseMatrix matrix;
  std::vector<std::pair<int, double>> row;
  for_each_place(extents, [&](const Place& place) {
    for (int field = 0; field < field_count_; ++field) {
      row.clear();
      for (const auto& [band, entries] : bands_) {
        const double value = band.row == field ? entries.at(place) : 0;
        if (value != 0) row.emplace_back(column_of(place, band), value);
      }
      std::ranges::sort(row);
      for (const auto& [column, value] : row) {
        matrix.columns.push_back(column);
        matrix.values.push_back(value);
      }
      matrix.starts.push_back(static_cast<int>(matrix.columns.size()));
    }
  });
  return matrix;
}

std::vector<double> flattened(const PerField<Table>& tables, const Place& extents) {
  std::vector<double> values;
  for_each_place(extents, [&](const Place& place) {
    for (const Table& table : tables) values.push_back(table.at(place));
  });
  return values;
}

}  // namespace pdec::check
