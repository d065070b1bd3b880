// The weights with which `at` takes a value between points.
#pragma once

#include <array>
#include <optional>

#include "runtime/axis.h"

namespace pdec::runtime {

struct Interpolation {
  int count = 0;
  std::array<std::int64_t, 4> points{};
  std::array<double, 4> weights{};
};

// The cubic through the two points of `usable` on either side, or the four at an end. Nothing if
// the position is outside the axis.
std::optional<Interpolation> interpolate(const Axis& axis, Range usable, double position);

// The same from a few points, wherever the position is. On a periodic axis their numbers may go on
// past the ends, and the position is taken in the nearest period.
Interpolation interpolate_within(const Axis& axis, Range usable, double position);

std::int64_t nearest_point(const Axis& axis, double position);

}  // namespace pdec::runtime
