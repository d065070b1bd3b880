// Sums that a loop along a row computes once, and then shifts.
//
// A mixed derivative takes one difference across the rows, at a point and at both its neighbours in
// the row. With the last vector and the next at hand, the neighbours' are a shuffle each.
#pragma once

#include "compiler/plan/kernel.h"

namespace pdec {

struct Slide {
  Expr sum;                                // at the point itself
  std::vector<std::pair<Expr, int>> uses;  // the same, so many points along the row
};

std::vector<Slide> slides_of(const Kernel& kernel, const Arrays& arrays);

}  // namespace pdec
