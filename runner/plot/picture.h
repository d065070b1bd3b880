// What a plot shows, whatever it is drawn on.
#pragma once

#include <array>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "formats/recording.h"

namespace pdec {

// A curve along one axis, or a map over two.
struct Picture {
  std::string name;
  std::vector<formats::NamedAxis> axes;
  std::vector<double> values;  // the first axis slowest

  // Of a map, between its points.
  double value_at(double x, double y) const;
};

struct Extent {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;

  // Values that are not finite are passed over.
  void include(std::span<const double> values);
  // With some room, if all values are alike or there are none.
  Extent drawable() const;
  double share_of(double value) const { return (value / 2 - low / 2) / (high / 2 - low / 2); }
  double at_share(double share) const { return (1 - share) * low + share * high; }
};

// Red, green and blue from 0 to 255.
using Rgb = std::array<int, 3>;

// For a share from 0 to 1. The lightness grows evenly, so the order survives grey print and colour
// blindness.
Rgb colour_of(double share);

}  // namespace pdec
