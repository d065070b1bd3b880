// A number at each of a box of points, stored only along the axes on which it varies, and there
// only once for places that are alike. So constant coefficients cost nothing on a large grid,
// whatever its ends, and arithmetic broadcasts as NumPy's does.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "compiler/check/grid/likeness.h"
#include "dsl/ids.h"

namespace pdec::check {

// Along each axis, a position in the box, counted from 0.
using Place = PerAxis<std::int64_t>;

class Table {
 public:
  Table(double value = 0);  // implicit, so that formulas read as mathematics
  Table(AxisId axis, std::vector<double> values);
  static Table of(const Place& extents, const std::function<double(const Place&)>& value);
  // In the order of `for_each_place`.
  static Table of_values(const Place& extents, std::vector<double> values);

  Place extents() const;  // 1 where it does not vary
  AxisSet axes() const;
  std::span<const double> stored_values() const { return *values_; }
  double at(const Place& place) const;

  // Each is no number if a value is none.
  double highest() const;
  double lowest() const;
  double largest_size() const;

  // These pass over values that are no numbers, unless all are so.
  Place place_of_highest() const;
  double highest_number() const { return at(place_of_highest()); }

  bool is_zero() const;

  // With the values of the places `offset` further on, round the wrap.
  Table rotated(AxisId axis, std::int64_t offset) const;

  template <typename Change>
  Table map(const Change& change) const {
    std::vector<double> changed(values_->size());
    for (std::size_t index = 0; index < changed.size(); ++index) {
      changed[index] = change((*values_)[index]);
    }
    return {shape_, std::move(changed)};
  }

  template <typename Operation>
  static Table combine(const Table& a, const Table& b, const Operation& operation) {
    return combine_rows(a, b, [&](std::span<double> result, Row left, Row right) {
      for (std::size_t index = 0; index < result.size(); ++index) {
        result[index] = operation(left[index], right[index]);
      }
    });
  }

 private:
  struct Row {
    const double* first;
    std::size_t stride;  // 0 or 1

    double operator[](std::size_t index) const { return first[index * stride]; }
  };
  using RowOperation = std::function<void(std::span<double>, Row, Row)>;

  using Shape = PerAxis<Likeness>;

  Table(Shape shape, std::vector<double> values);
  static Table combine_rows(const Table& a, const Table& b, const RowOperation& operation);
  static Place counts_of(const Shape& shape);
  std::int64_t position_of(const Place& kinds) const;
  // The same table in a `shape` that tells at least as many places apart. Each value is taken from
  // the place `offset` further on.
  Table with_shape(Shape shape, const Place& offset = {}) const;

  Shape shape_;
  std::shared_ptr<const std::vector<double>> values_;
};

Table operator+(const Table& a, const Table& b);
Table operator-(const Table& a, const Table& b);
Table operator*(const Table& a, const Table& b);
Table operator/(const Table& a, const Table& b);
Table abs(const Table& table);

// `value` where the condition is not zero, and elsewhere 0 even if `value` is no number there.
Table only_where(const Table& condition, const Table& value);

// `value`, but 0 where it is only the rounding error of numbers of this size.
Table without_rounding(const Table& value, const Table& size);

Place unit_extents();  // of a single place
Place common_extents(const Place& a, const Place& b);
std::int64_t count_of(const Place& extents);
void for_each_place(const Place& extents, const std::function<void(const Place&)>& visit);

}  // namespace pdec::check
