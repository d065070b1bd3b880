// Shows that a polynomial in real variables is non-negative on a box.
//
// A Moebius map takes each interval to [0, infinity). If all coefficients are then non-negative, so
// is the polynomial: they are its Bernstein coefficients, up to positive factors. If not, the box
// is cut in two. So "yes" is a proof, to rounding, and needs no sampling.
#pragma once

#include <map>

#include "compiler/check/step/polynomial.h"

namespace pdec::check {

struct Interval {
  double low = 0;
  double high = 0;  // may be infinite
};

// The letters are taken to commute, and there must be no dt.
bool is_nonnegative_on(const Polynomial& polynomial, const std::map<int, Interval>& box);

}  // namespace pdec::check
