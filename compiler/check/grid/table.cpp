#include "compiler/check/grid/table.h"

#include <algorithm>
#include <cmath>

#include "runtime/axis.h"

namespace pdec::check {
namespace {

// False after the last place.
bool move_on(Place& place, const Place& extents) {
  for (int axis = max_axes - 1; axis >= 0; --axis) {
    if (++place[axis] < extents[axis]) return true;
    place[axis] = 0;
  }
  return false;
}

template <typename Key>
double highest_by(std::span<const double> values, const Key& key) {
  double most = -HUGE_VAL;
  bool has_no_number = false;
  for (const double value : values) {
    most = std::max(most, key(value));
    has_no_number |= std::isnan(value);
  }
  return has_no_number ? NAN : most;
}

}  // namespace

Table::Table(Shape shape, std::vector<double> values)
    : shape_(std::move(shape)),
      values_(std::make_shared<const std::vector<double>>(std::move(values))) {}

Table::Table(double value) : Table(Shape(), {value}) {}

Table::Table(AxisId axis, std::vector<double> values) {
  const Likeness& along = shape_[axis] = Likeness::of_values(values);
  for (std::int64_t kind = 0; kind < along.count(); ++kind)
    values[kind] = values[along.first_place(kind)];
  values.resize(along.count());
  values_ = std::make_shared<const std::vector<double>>(std::move(values));
}

Table Table::of(const Place& extents, const std::function<double(const Place&)>& value) {
  std::vector<double> values;
  values.reserve(count_of(extents));
  for_each_place(extents, [&](const Place& place) { values.push_back(value(place)); });
  return of_values(extents, std::move(values));
}

Table Table::of_values(const Place& extents, std::vector<double> values) {
  Shape shape;
  for (int axis = 0; axis < max_axes; ++axis) shape[axis] = Likeness(extents[axis]);
  return {shape, std::move(values)};
}

Place Table::extents() const {
  Place extents;
  std::ranges::transform(shape_, extents.begin(), &Likeness::extent);
  return extents;
}

Place Table::counts_of(const Shape& shape) {
  Place counts;
  std::ranges::transform(shape, counts.begin(), &Likeness::count);
  return counts;
}

AxisSet Table::axes() const {
  AxisSet varying;
  for (int axis = 0; axis < max_axes; ++axis) {
    if (shape_[axis].extent() > 1) varying |= AxisSet(AxisId(axis));
  }
  return varying;
}

std::int64_t Table::position_of(const Place& kinds) const {
  std::int64_t position = 0;
  for (int axis = 0; axis < max_axes; ++axis) {
    if (shape_[axis].count() > 1) position = position * shape_[axis].count() + kinds[axis];
  }
  return position;
}

double Table::at(const Place& place) const {
  std::int64_t position = 0;
  for (int axis = 0; axis < max_axes; ++axis) {
    const Likeness& along = shape_[axis];
    if (along.count() > 1) position = position * along.count() + along.kind_of(place[axis]);
  }
  return (*values_)[position];
}

Table Table::with_shape(Shape shape, const Place& offset) const {
  for (int axis = 0; axis < max_axes; ++axis) {
    if (shape_[axis].extent() == 1) shape[axis] = Likeness();
  }
  if (offset == Place{} && counts_of(shape) == counts_of(shape_)) return *this;
  std::vector<double> values;
  values.reserve(count_of(counts_of(shape)));
  for_each_place(counts_of(shape), [&](Place place) {
    for (int axis = 0; axis < max_axes; ++axis) {
      place[axis] = shape[axis].first_place(place[axis]) + offset[axis];
      if (place[axis] >= shape[axis].extent()) place[axis] -= shape[axis].extent();
    }
    values.push_back(at(place));
  });
  return {std::move(shape), std::move(values)};
}

double Table::highest() const { return highest_by(*values_, std::identity()); }
double Table::lowest() const { return -highest_by(*values_, std::negate()); }

double Table::largest_size() const {
  return highest_by(*values_, [](double value) { return std::abs(value); });
}

Place Table::place_of_highest() const {
  const auto key = [](double value) { return std::isnan(value) ? -HUGE_VAL : value; };
  std::int64_t position = std::ranges::max_element(*values_, {}, key) - values_->begin();
  Place place{};
  for (int axis = max_axes - 1; axis >= 0; --axis) {
    place[axis] = shape_[axis].first_place(position % shape_[axis].count());
    position /= shape_[axis].count();
  }
  return place;
}

bool Table::is_zero() const {
  return std::ranges::all_of(*values_, [](double value) { return value == 0; });
}

Table Table::rotated(AxisId axis, std::int64_t offset) const {
  const std::int64_t extent = shape_[axis].extent();
  Place shift{};
  shift[axis] = runtime::wrapped(offset, extent);
  if (shift[axis] == 0) return *this;
  if (shape_[axis].count() < extent) {
    Shape shape = shape_;
    shape[axis] = shape[axis].rotated(offset);
    return with_shape(shape, shift);
  }
  std::int64_t stride = 1;
  for (int later = axis + 1; later < max_axes; ++later) stride *= shape_[later].count();
  std::vector<double> values = *values_;
  for (auto block = values.begin(); block != values.end(); block += extent * stride) {
    std::rotate(block, block + shift[axis] * stride, block + extent * stride);
  }
  return {shape_, std::move(values)};
}

Table Table::combine_rows(const Table& a, const Table& b, const RowOperation& operation) {
  Shape shape;
  for (int axis = 0; axis < max_axes; ++axis) shape[axis] = a.shape_[axis].with(b.shape_[axis]);
  const Table left = a.with_shape(shape);
  const Table right = b.with_shape(shape);
  const Place counts = counts_of(shape);
  std::vector<double> values(count_of(counts));
  const AxisSet axes = a.axes() | b.axes();
  const AxisId last = axes.empty() ? AxisId(0) : axes.last();
  const auto row_of = [&](const Table& table, const Place& kinds) {
    return Row{&(*table.values_)[table.position_of(kinds)],
               table.shape_[last].count() > 1 ? 1U : 0U};
  };
  Place starts = counts;
  starts[last] = 1;
  std::span<double> rest = values;
  for_each_place(starts, [&](const Place& kinds) {
    operation(rest.first(counts[last]), row_of(left, kinds), row_of(right, kinds));
    rest = rest.subspan(counts[last]);
  });
  return {std::move(shape), std::move(values)};
}

Table operator+(const Table& a, const Table& b) { return Table::combine(a, b, std::plus()); }
Table operator-(const Table& a, const Table& b) { return Table::combine(a, b, std::minus()); }
Table operator*(const Table& a, const Table& b) { return Table::combine(a, b, std::multiplies()); }
Table operator/(const Table& a, const Table& b) { return Table::combine(a, b, std::divides()); }

Table abs(const Table& table) {
  return table.map([](double value) { return std::abs(value); });
}

Table only_where(const Table& condition, const Table& value) {
  if (condition.is_zero()) return 0;
  return Table::combine(condition, value,
                        [](double holds, double kept) { return holds != 0 ? kept : 0; });
}

Table without_rounding(const Table& value, const Table& size) {
  const Table cleaned = Table::combine(value, size, [](double own, double beside) {
    return std::abs(own) <= 1e-13 * beside ? 0 : own;
  });
  if (cleaned.is_zero()) return 0;
  // `cleaned` also varies along the axes of `size`, so `value` is cheaper if nothing has changed.
  const auto was_cleaned = [](double now, double before) { return now == 0 && before != 0; };
  return Table::combine(cleaned, value, was_cleaned).is_zero() ? value : cleaned;
}

Place unit_extents() {
  Place extents;
  std::ranges::fill(extents, 1);
  return extents;
}

Place common_extents(const Place& a, const Place& b) {
  Place extents;
  for (int axis = 0; axis < max_axes; ++axis) extents[axis] = std::max(a[axis], b[axis]);
  return extents;
}

std::int64_t count_of(const Place& extents) {
  std::int64_t count = 1;
  for (const std::int64_t extent : extents) count *= extent;
  return count;
}

void for_each_place(const Place& extents, const std::function<void(const Place&)>& visit) {
  Place place{};
  for (bool is_inside = count_of(extents) > 0; is_inside; is_inside = move_on(place, extents)) {
    visit(place);
  }
}

}  // namespace pdec::check
