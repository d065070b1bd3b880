#include "runtime/numbering.h"

namespace pdec::runtime {

Numbering::Numbering(const Storage& storage, const PdecBox& box)
    : axis_count_(storage.axis_count()), box_(box) {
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

void Numbering::gather(const Storage& storage, std::span<const std::int32_t> grids,
                       std::span<double> values) const {
  const std::int64_t length = extent(axis_count_ - 1);
  for (std::size_t grid = 0; grid < grids.size(); ++grid) {
    for (std::int64_t first = 0; first < size_; first += length) {
      const double* row = storage.address(grids[grid], point_of(first));
      for (std::int64_t index = 0; index < length; ++index)
        values[(first + index) * grids.size() + grid] = row[index];
    }
  }
}

void Numbering::scatter(std::span<const double> values, Storage& storage,
                        std::span<const std::int32_t> grids) const {
  const std::int64_t length = extent(axis_count_ - 1);
  for (std::size_t grid = 0; grid < grids.size(); ++grid) {
    for (std::int64_t first = 0; first < size_; first += length) {
      double* row = storage.address(grids[grid], point_of(first));
      for (std::int64_t index = 0; index < length; ++index)
        row[index] = values[(first + index) * grids.size() + grid];
    }
    storage.wrap_rows(grids[grid]);
  }
}

}  // namespace pdec::runtime
