// The expression of one reading on the grid: the points at which it has values, those values a row
// at a time, and the weights that take them to a position between points.
#pragma once

#include "runtime/failure.h"
#include "runtime/interpolation.h"
#include "runtime/storage.h"

namespace pdec::runtime {

class Sampling {
 public:
  Sampling(const PdecReading& reading, const Storage& storage);

  // Whether fixed regions or parts of ends leave out some of the points: see MaskedSamples.
  bool is_masked() const { return reading_.mask_id != PDEC_NONE; }
  // Whether the reading is taken on an end of this axis only.
  bool is_on_end(int axis) const {
    return (reading_.kind == PDEC_FLUX || reading_.kind == PDEC_END_MAXIMUM) &&
           axis == reading_.axis;
  }

  // In the whole grid, without the fixed ends that take no part. There may be none.
  const PdecBox& points() const { return points_; }
  // This rank's part of them along the last axis.
  Range own_columns() const { return range_of(storage_.own_part(points_), last_); }

  // The values in these columns of the row through a point, indexed by the numbers of the columns.
  // They last until the next row is sampled.
  const double* row(const Point& point, Range columns) const;

  // At the reading's own position, or at another. They throw a Failure if it is outside the axis.
  Interpolation interpolation(int axis) const;
  Interpolation interpolation(int axis, double position) const;
  // A position outside the axis becomes its end, if the reading asks for that.
  double moved_inside(int axis, double position) const;

  Failure without_unknowns() const;

 private:
  const PdecReading& reading_;
  const Storage& storage_;
  int last_;
  PdecBox points_;
};

using Interpolations = std::array<Interpolation, PDEC_MAX_AXES>;  // by axis

// Interpolates along the first `axis_count` axes at once: calls `add` with each point whose weight
// is not zero, and with that weight.
template <typename Add>
void for_each_source(const Interpolations& cubics, int axis_count, Add add) {
  PdecBox choices{};
  for (int axis = 0; axis < axis_count; ++axis) choices.end[axis] = cubics[axis].count;
  for_each_point(choices, axis_count, [&](const Point& choice) {
    Point point{};
    double weight = 1;
    for (int axis = 0; axis < axis_count; ++axis) {
      point[axis] = cubics[axis].points[choice[axis]];
      weight *= cubics[axis].weights[choice[axis]];
    }
    if (weight != 0) add(point, weight);
  });
}

}  // namespace pdec::runtime
