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

Interpolation round_the_wrap(const Axis& axis, double position) {
  const double period = axis.to() - axis.from();
  const std::int64_t count = axis.points().size();
  position = axis.from() + std::fmod(position - axis.from(), period);
  if (position < axis.from()) position += period;
  const std::int64_t first = point_below(axis, position) - 1;
  Interpolation result{.count = 4};
  std::array<double, 4> nodes{};
  for (int i = 0; i < result.count; ++i) {
    const std::int64_t point = wrapped(first + i, count);
    const std::int64_t turns = (first + i - point) / count;
    result.points[i] = point;
    nodes[i] = axis.position(point) + static_cast<double>(turns) * period;
  }
  set_lagrange_weights(result, nodes, position);
  return result;
}

}  // namespace

std::optional<Interpolation> interpolate(const Axis& axis, Range usable, double position) {
  if (!std::isfinite(position)) return std::nullopt;
  if (axis.is_periodic()) return round_the_wrap(axis, position);
  const double rounding = 1e-12 * std::max(std::abs(axis.from()), std::abs(axis.to()));
  if (position < axis.from() - rounding || position > axis.to() + rounding) return std::nullopt;

  Interpolation result{.count = static_cast<int>(std::min<std::int64_t>(4, usable.size()))};
  const std::int64_t first =
      std::clamp(point_below(axis, position) - 1, usable.begin, usable.end - result.count);
  std::array<double, 4> nodes{};
  for (int i = 0; i < result.count; ++i) {
    result.points[i] = first + i;
    nodes[i] = axis.position(first + i);
  }
  set_lagrange_weights(result, nodes, position);
  return result;
}

}  // namespace pdec::runtime
