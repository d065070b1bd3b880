#include "compiler/check/grid/table.h"

#include <algorithm>
#include <cmath>

namespace pdec::check {
namespace {

Place single_place() {
  Place extents;
  extents.fill(1);
  return extents;
}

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

Table::Table(const Place& extents, std::vector<double> values)
    : extents_(extents), values_(std::make_shared<const std::vector<double>>(std::move(values))) {}

Table::Table(double value) : Table(single_place(), {value}) {}

Table::Table(AxisId axis, std::vector<double> values) : Table(single_place(), std::move(values)) {
  extents_[axis] = std::ssize(*values_);
}

Table Table::of(const Place& extents, const std::function<double(const Place&)>& value) {
  std::vector<double> values;
  values.reserve(count_of(extents));
  for_each_place(extents, [&](const Place& place) { values.push_back(value(place)); });
  return {extents, std::move(values)};
}

AxisSet Table::axes() const {
  AxisSet varying;
  for (int axis = 0; axis < max_axes; ++axis) {
    if (extents_[axis] > 1) varying |= AxisSet(AxisId(axis));
  }
  return varying;
}

std::int64_t Table::position_of(const Place& place) const {
  std::int64_t position = 0;
  for (int axis = 0; axis < max_axes; ++axis) {
    if (extents_[axis] > 1) position = position * extents_[axis] + place[axis];
  }
  return position;
}

double Table::at(const Place& place) const { return (*values_)[position_of(place)]; }

double Table::highest() const { return highest_by(values(), std::identity()); }
double Table::lowest() const { return -highest_by(values(), std::negate()); }

double Table::largest_size() const {
  return highest_by(values(), [](double value) { return std::abs(value); });
}

Place Table::place_of_highest() const {
  const auto key = [](double value) { return std::isnan(value) ? -HUGE_VAL : value; };
  std::int64_t position = std::ranges::max_element(*values_, {}, key) - values_->begin();
  Place place{};
  for (int axis = max_axes - 1; axis >= 0; --axis) {
    place[axis] = position % extents_[axis];
    position /= extents_[axis];
  }
  return place;
}

bool Table::is_zero() const {
  return std::ranges::all_of(*values_, [](double value) { return value == 0; });
}

Table Table::rotated(AxisId axis, std::int64_t offset) const {
  const std::int64_t extent = extents_[axis];
  if (offset % extent == 0) return *this;
  std::int64_t stride = 1;
  for (int later = axis + 1; later < max_axes; ++later) stride *= extents_[later];
  const std::int64_t shift = (offset % extent + extent) % extent * stride;
  std::vector<double> values = *values_;
  for (auto block = values.begin(); block != values.end(); block += extent * stride) {
    std::rotate(block, block + shift, block + extent * stride);
  }
  return {extents_, std::move(values)};
}

Table Table::combine_rows(const Table& a, const Table& b, const RowOperation& operation) {
  const Place extents = common_extents(a.extents_, b.extents_);
  std::vector<double> values(count_of(extents));
  const AxisSet axes = a.axes() | b.axes();
  const AxisId last = axes.empty() ? AxisId(0) : axes.last();
  const auto row_of = [&](const Table& table, const Place& place) {
    return Row{&(*table.values_)[table.position_of(place)], table.extents_[last] > 1 ? 1U : 0U};
  };
  Place starts = extents;
  starts[last] = 1;
  std::span<double> rest = values;
  for_each_place(starts, [&](const Place& place) {
    operation(rest.first(extents[last]), row_of(a, place), row_of(b, place));
    rest = rest.subspan(extents[last]);
  });
  return {extents, std::move(values)};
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
  // One that is left as it was stays as small as it was.
  const auto zeros_in = [](const Table& table) {
    return static_cast<double>(std::ranges::count(table.values(), 0.0)) /
           static_cast<double>(table.values().size());
  };
  return zeros_in(cleaned) == zeros_in(value) ? value : cleaned;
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
