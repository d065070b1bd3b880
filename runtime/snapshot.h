// A field's unknowns with their grid, kept to be compared with a run on another grid.
#pragma once

#include <vector>

#include "runtime/axis.h"

namespace pdec::runtime {

struct Snapshot {
  std::vector<Axis> axes;
  std::vector<Range> unknowns;  // along each axis
  std::vector<double> values;   // the first axis slowest

  double largest() const;
};

struct Distance {
  double maximum = 0;
  double l2 = 0;
};

// At the coarse grid's unknowns, where the fine field is interpolated as `at` does it.
Distance distance_between(const Snapshot& coarse, const Snapshot& fine);

}  // namespace pdec::runtime
