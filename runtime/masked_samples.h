// A derivative's values on a grid where regions or parts of ends are fixed, and take no part.
#pragma once

#include <map>
#include <optional>

#include "runtime/storage.h"

namespace pdec::runtime {

class MaskedSamples {
 public:
  // `box` leaves out whole ends. Rows are computed when they are first needed.
  // Within the grid, all ranks must ask for the same values.
  MaskedSamples(const PdecReading& reading, const Storage& storage, const PdecBox& box,
                Within within)
      : reading_(reading),
        storage_(storage),
        box_(within == Within::Grid ? box : storage.own_part(box)),
        within_(within),
        last_(storage.axis_count() - 1) {}

  // A fixed end node has its neighbour's value, axis by axis. Any other fixed point has none.
  std::optional<double> value(const Point& point) { return value(point, last_); }

  // By cubics through the nearest points that take part. Nothing if there is none.
  std::optional<double> at(std::span<const double> position);

 private:
  using Row = std::vector<std::optional<double>>;

  std::optional<double> value(const Point& point, int last_axis);
  Row sample_row(const Point& point) const;
  std::optional<double> own_value(Point point);
  std::optional<Point> nearest_with_value(const Point& start);
  double interpolate_from(Point anchor, int axis, std::span<const double> position);
  Range run_through(Point point, int axis);

  const PdecReading& reading_;
  const Storage& storage_;
  PdecBox box_;
  Within within_;
  int last_;
  std::map<Point, Row> rows_;
};

}  // namespace pdec::runtime
