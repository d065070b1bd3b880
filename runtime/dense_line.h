// The matrix of a spectral derivative along one line, entry by entry.
#pragma once

#include <vector>

#include "runtime/axis.h"

namespace pdec::runtime {

class DenseLine {
 public:
  // Of the values `offset` points away.
  DenseLine(const Axis& axis, int order, int offset, PdecMask mask);

  // Unknowns are counted from 0.
  double entry(std::int64_t row, std::int64_t column) const;

 private:
  bool is_kept(std::int64_t row, std::int64_t column) const;

  bool is_periodic_;
  int offset_;
  PdecMask mask_;
  std::vector<double> response_;  // to a unit value, over a period
};

}  // namespace pdec::runtime
