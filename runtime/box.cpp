#include "runtime/box.h"

namespace pdec::runtime {

std::int64_t point_count(const PdecBox& box) {
  std::int64_t count = 1;
  for (int axis = 0; axis < PDEC_MAX_AXES; ++axis) count *= range_of(box, axis).size();
  return count;
}

bool contains(const PdecBox& box, const Point& point) {
  for (int axis = 0; axis < PDEC_MAX_AXES; ++axis) {
    if (point[axis] < box.begin[axis] || point[axis] >= box.end[axis]) return false;
  }
  return true;
}

PdecBox row_through(const Point& point, int last, Range columns) {
  PdecBox box{};
  for (int axis = 0; axis < last; ++axis) {
    box.begin[axis] = point[axis];
    box.end[axis] = point[axis] + 1;
  }
  box.begin[last] = columns.begin;
  box.end[last] = columns.end;
  return box;
}

bool is_empty(const PdecBox& box) {
  for (int axis = 0; axis < PDEC_MAX_AXES; ++axis) {
    if (box.begin[axis] >= box.end[axis]) return true;
  }
  return false;
}

}  // namespace pdec::runtime
