// Points of the grid, and boxes of them.
#pragma once

#include <algorithm>
#include <array>

#include "runtime/axis.h"

namespace pdec::runtime {

using Point = std::array<std::int64_t, PDEC_MAX_AXES>;

// Calls `visit` with each point of a box that is not empty, the first axis slowest.
template <typename Visit>
void for_each_point(const PdecBox& box, int axis_count, Visit visit) {
  Point point{};
  std::copy_n(box.begin, axis_count, point.begin());
  for (int axis = 0; axis >= 0;) {
    visit(point);
    for (axis = axis_count - 1; axis >= 0 && ++point[axis] == box.end[axis]; --axis) {
      point[axis] = box.begin[axis];
    }
  }
}

inline Range range_of(const PdecBox& box, int axis) { return {box.begin[axis], box.end[axis]}; }
std::int64_t point_count(const PdecBox& box);
bool is_empty(const PdecBox& box);
bool contains(const PdecBox& box, const Point& point);

// These columns of the row through a point. `last` is the contiguous axis.
PdecBox row_through(const Point& point, int last, Range columns);

}  // namespace pdec::runtime
