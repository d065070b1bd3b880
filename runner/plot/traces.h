// The lines that show values, with no more corners than a picture can resolve.
#pragma once

#include "runner/plot/figure.h"

namespace pdec {

// The curve's pieces between its gaps, as spots in the area.
std::vector<std::vector<Spot>> pieces_of(const Curve& curve, const Panel& panel, const Area& area);

// The ends of short segments, in pairs. `value` takes shares of the area.
std::vector<Spot> contours(const std::function<double(double, double)>& value,
                           std::span<const double> levels, const Area& area);

}  // namespace pdec
