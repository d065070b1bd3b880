#include "runtime/masked_samples.h"

#include <cmath>
#include <utility>

#include "runtime/interpolation.h"

namespace pdec::runtime {

MaskedSamples::Row MaskedSamples::sample_row(const Point& point) const {
  const Range columns = range_of(box_, last_);
  // A mask and a value for each column. Both are zero where another rank has them, so that a sum
  // over the ranks gives the whole row.
  std::vector<double> pairs(2 * columns.size());
  const PdecBox part = storage_.own_part(row_through(point, last_, columns));
  if (storage_.cut_axis() == last_ || storage_.owns(point)) {
    reading_.function(&storage_.frame(), &part, nullptr);
    for (std::int64_t column = part.begin[last_]; column < part.end[last_]; ++column) {
      if (storage_.array(reading_.mask_id)[column] == 0) continue;
      pairs[2 * (column - columns.begin)] = 1;
      pairs[2 * (column - columns.begin) + 1] =
          storage_.array(storage_.descriptor().row_id)[column];
    }
  }
  if (within_ == Within::Grid) storage_.ranks().combine(pairs, Combination::Sum);
  Row row(columns.size());
  for (std::size_t index = 0; index < row.size(); ++index) {
    if (pairs[2 * index] != 0) row[index] = pairs[2 * index + 1];
  }
  return row;
}

std::optional<double> MaskedSamples::own_value(Point point) {
  if (!contains(box_, point)) return std::nullopt;
  const std::int64_t column = std::exchange(point[last_], 0);
  const auto [row, is_new] = rows_.try_emplace(point);
  if (is_new) row->second = sample_row(point);
  return row->second[column - box_.begin[last_]];
}

// The value once the fixed end nodes of the axes up to `last_axis` have taken their neighbours'.
std::optional<double> MaskedSamples::value(const Point& point, int last_axis) {
  if (last_axis < 0) return own_value(point);
  if (const std::optional<double> known = value(point, last_axis - 1)) return known;
  const PdecAxis& axis = storage_.descriptor().axes[last_axis];
  const bool is_first = point[last_axis] == 0;
  const bool is_last = point[last_axis] + 1 == storage_.axes()[last_axis].points().end;
  if (axis.has_cells != 0 || axis.is_periodic != 0 || (!is_first && !is_last)) return std::nullopt;
  Point neighbour = point;
  neighbour[last_axis] += is_first ? 1 : -1;
  return value(neighbour, last_axis - 1);
}

std::optional<double> MaskedSamples::at(std::span<const double> position) {
  Point nearest{};
  for (int axis = 0; axis <= last_; ++axis) {
    const std::int64_t point = nearest_point(storage_.axes()[axis], position[axis]);
    nearest[axis] = std::clamp(point, box_.begin[axis], box_.end[axis] - 1);
  }
  const std::optional<Point> anchor = nearest_with_value(nearest);
  return anchor ? std::optional(interpolate_from(*anchor, 0, position)) : std::nullopt;
}

// It looks along the axes first, which is quick, and failing that at all points.
std::optional<Point> MaskedSamples::nearest_with_value(const Point& start) {
  std::int64_t longest = 0;
  for (int axis = 0; axis <= last_; ++axis) longest = std::max(longest, box_.end[axis]);
  for (std::int64_t distance = 0; distance < longest; ++distance) {
    for (int way = 0; way < 2 * (last_ + 1); ++way) {
      Point point = start;
      point[way / 2] += way % 2 == 0 ? -distance : distance;
      if (own_value(point)) return point;
    }
  }
  std::optional<Point> nearest;
  double least = HUGE_VAL;
  for_each_point(box_, last_ + 1, [&](const Point& point) {
    double distance = 0;
    for (int axis = 0; axis <= last_; ++axis)
      distance = std::hypot(distance, static_cast<double>(point[axis] - start[axis]));
    if (distance >= least || !own_value(point)) return;
    least = distance;
    nearest = point;
  });
  return nearest;
}

// The anchor has a value. So has each point of its run, which is the anchor for the later axes.
double MaskedSamples::interpolate_from(Point anchor, int axis, std::span<const double> position) {
  if (axis > last_) return own_value(anchor).value();
  const Interpolation cubic =
      interpolate_within(storage_.axes()[axis], run_through(anchor, axis), position[axis]);
  double total = 0;
  for (int node = 0; node < cubic.count; ++node) {
    anchor[axis] = cubic.points[node];
    if (cubic.weights[node] != 0)
      total += cubic.weights[node] * interpolate_from(anchor, axis + 1, position);
  }
  return total;
}

// The points with values on either side, as far as a cubic can need them. On a periodic axis their
// numbers go on past the ends.
Range MaskedSamples::run_through(Point point, int axis) {
  constexpr int reach = 3;
  const Axis& line = storage_.axes()[axis];
  const std::int64_t centre = point[axis];
  const auto has_value = [&](std::int64_t number) {
    point[axis] = line.is_periodic() ? wrapped(number, line.points().size()) : number;
    return std::abs(number - centre) <= reach && own_value(point);
  };
  Range run{centre, centre + 1};
  while (has_value(run.begin - 1)) --run.begin;
  while (has_value(run.end)) ++run.end;
  return run;
}

}  // namespace pdec::runtime
