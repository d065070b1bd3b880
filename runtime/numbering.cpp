#include "runtime/numbering.h"

namespace pdec::runtime {

Numbering::Numbering(const Storage& storage)
    : axis_count_(storage.axis_count()), box_(storage.all_unknowns()) {
  for (int axis = axis_count_ - 1; axis >= 0; --axis) {
    strides_[axis] = size_;
    size_ *= extent(axis);
  }
}

std::int64_t Numbering::number_of(const Point& point) const {
  std::int64_t number = 0;
  for (int axis = 0; axis < axis_count_; ++axis) {
    number += (point[axis] - box_.begin[axis]) * strides_[axis];
  }
  return number;
}

Point Numbering::point_of(std::int64_t number) const {
  Point point{};
  for (int axis = 0; axis < axis_count_; ++axis) {
    point[axis] = box_.begin[axis] + number / strides_[axis];
    number %= strides_[axis];
  }
  return point;
}

void Numbering::gather(const Storage& storage, int grid, std::span<double> values) const {
  const std::int64_t length = extent(axis_count_ - 1);
  for (std::int64_t first = 0; first < size_; first += length) {
    std::copy_n(storage.address(grid, point_of(first)), length, &values[first]);
  }
}

void Numbering::scatter(std::span<const double> values, Storage& storage, int grid) const {
  const std::int64_t length = extent(axis_count_ - 1);
  for (std::int64_t first = 0; first < size_; first += length) {
    std::copy_n(&values[first], length, storage.address(grid, point_of(first)));
  }
  storage.wrap_rows(grid);
}

}  // namespace pdec::runtime
