#include "runtime/sampling.h"

#include <fmt/core.h>

#include <algorithm>

namespace pdec::runtime {

Sampling::Sampling(const PdecReading& reading, const Storage& storage)
    : reading_(reading),
      storage_(storage),
      last_(storage.axis_count() - 1),
      points_(storage.unknowns(0)) {
  for (int axis = 0; axis <= last_; ++axis) {
    Range usable = storage.points_between(reading.fixed_ends, axis);
    if (is_on_end(axis) && usable.size() != 0) {
      const std::int64_t outermost = reading.side == 0 ? usable.begin : usable.end - 1;
      usable = {outermost, outermost + 1};
    }
    points_.begin[axis] = usable.begin;
    points_.end[axis] = usable.end;
  }
}

const double* Sampling::row(const Point& point, Range columns) const {
  const PdecBox box = row_through(point, last_, columns);
  reading_.function(&storage_.frame(), &box, nullptr);
  return storage_.array(storage_.descriptor().row_id);
}

Interpolation Sampling::interpolation(int axis) const {
  return interpolation(axis, storage_.scalar(reading_.position_id + axis));
}

Interpolation Sampling::interpolation(int axis, double position) const {
  const Axis& line = storage_.axes()[axis];
  const Range usable = range_of(points_, axis);
  if (usable.size() == 0) throw without_unknowns();
  position = moved_inside(axis, position);
  if (const auto found = interpolate(line, usable, position)) return *found;
  throw Failure(Failure::Kind::BadProgram, reading_.site,
                fmt::format("{} = {} is outside the axis, which runs from {} to {}", line.name(),
                            position, line.from(), line.to()));
}

double Sampling::moved_inside(int axis, double position) const {
  const Axis& line = storage_.axes()[axis];
  const bool is_moved = reading_.stays_inside != 0 && !line.is_periodic();
  return is_moved ? std::clamp(position, line.from(), line.to()) : position;
}

Failure Sampling::without_unknowns() const {
  return {Failure::Kind::BadProgram, reading_.site,
          is_masked() ? "this is taken at unknown points, but all points are fixed"
                      : "this is taken at unknown points, but all points of an axis are fixed"};
}

}  // namespace pdec::runtime
