// The unknowns as one vector, the first axis slowest.
#pragma once

#include <span>

#include "runtime/storage.h"

namespace pdec::runtime {

class Numbering {
 public:
  explicit Numbering(const Storage& storage) : Numbering(storage, storage.all_unknowns()) {}
  Numbering(const Storage& storage, const PdecBox& box);

  std::int64_t size() const { return size_; }
  std::int64_t extent(int axis) const { return box_.end[axis] - box_.begin[axis]; }
  std::int64_t stride(int axis) const { return strides_[axis]; }
  const PdecBox& box() const { return box_; }

  std::int64_t number_of(const Point& point) const;
  Point point_of(std::int64_t number) const;

  // The number of the first point of each line along an axis.
  std::int64_t line_count(int axis) const { return size_ == 0 ? 0 : size_ / extent(axis); }
  std::int64_t line_start(int axis, std::int64_t line) const {
    return line / strides_[axis] * strides_[axis] * extent(axis) + line % strides_[axis];
  }

  // Between grids and a vector, which has the values of one point side by side.
  void gather(const Storage& storage, std::span<const std::int32_t> grids,
              std::span<double> values) const;
  void scatter(std::span<const double> values, Storage& storage,
               std::span<const std::int32_t> grids) const;

 private:
  int axis_count_;
  PdecBox box_;
  Point strides_{};
  std::int64_t size_ = 1;
};

}  // namespace pdec::runtime
