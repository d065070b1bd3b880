#include "runtime/interpolation.h"

#include <algorithm>
#include <cmath>

namespace pdec::runtime {
namespace {

// The last point that is not above `position`, or -1.
std::int64_t point_below(const Axis& axis, double position) {
  const double* positions = axis.table(PDEC_POSITION);
  return std::upper_bound(positions, positions + axis.points().end, position) - positions - 1;
}

void set_lagrange_weights(Interpolation& result, const std::array<double, 4>& nodes,
                          double position) {
  for (int i = 0; i < result.count; ++i) {
    result.weights[i] = 1;
    for (int j = 0; j < result.count; ++j) {
      if (j != i) result.weights[i] *= (position - nodes[j]) / (nodes[i] - nodes[j]);
    }
  }
}

double period_of(const Axis& axis) { return axis.is_periodic() ? axis.to() - axis.from() : 0; }

double in_first_period(const Axis& axis, double position) {
  if (!axis.is_periodic()) return position;
  position = axis.from() + std::fmod(position - axis.from(), period_of(axis));
  return position < axis.from() ? position + period_of(axis) : position;
}

// Of a number that may lie past the ends of a periodic axis.
double position_of(const Axis& axis, std::int64_t number) {
  const std::int64_t count = axis.points().size();
  const std::int64_t point = wrapped(number, count);
  const std::int64_t turns = (number - point) / count;
  return axis.position(point) + static_cast<double>(turns) * period_of(axis);
}

// From the points of `usable` around `below`.
Interpolation cubic_around(const Axis& axis, Range usable, std::int64_t below, double position) {
  Interpolation result{.count = static_cast<int>(std::min<std::int64_t>(4, usable.size()))};
  const std::int64_t first = std::clamp(below - 1, usable.begin, usable.end - result.count);
  std::array<double, 4> nodes{};
  for (int i = 0; i < result.count; ++i) {
    result.points[i] = wrapped(first + i, axis.points().size());
    nodes[i] = position_of(axis, first + i);
  }
  set_lagrange_weights(result, nodes, position);
  return result;
}

}  // namespace

std::optional<Interpolation> interpolate(const Axis& axis, Range usable, double position) {
  if (!std::isfinite(position)) return std::nullopt;
  position = in_first_period(axis, position);
  const std::int64_t below = point_below(axis, position);
  if (axis.is_periodic()) return cubic_around(axis, {below - 1, below + 3}, below, position);
  const double rounding = 1e-12 * std::max(std::abs(axis.from()), std::abs(axis.to()));
  if (position < axis.from() - rounding || position > axis.to() + rounding) return std::nullopt;
  return cubic_around(axis, usable, below, position);
}

Interpolation interpolate_within(const Axis& axis, Range usable, double position) {
  if (axis.is_periodic()) {
    const double middle = position_of(axis, (usable.begin + usable.end) / 2);
    position = middle + std::remainder(position - middle, period_of(axis));
  }
  std::int64_t below = usable.begin;
  while (below + 1 < usable.end && position_of(axis, below + 1) <= position) ++below;
  return cubic_around(axis, usable, below, position);
}

std::int64_t nearest_point(const Axis& axis, double position) {
  position = in_first_period(axis, position);
  const std::int64_t below = point_below(axis, position);
  const std::int64_t count = axis.points().size();
  if (!axis.is_periodic() && (below < 0 || below + 1 == count))
    return std::max<std::int64_t>(below, 0);
  const bool is_lower = 2 * position <= position_of(axis, below) + position_of(axis, below + 1);
  return wrapped(is_lower ? below : below + 1, count);
}

}  // namespace pdec::runtime
