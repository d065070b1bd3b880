// The search for the largest step size that passes a test.
#pragma once

#include <cmath>
#include <optional>

namespace pdec::check {

// It starts at `dt`, and goes no lower than `least`. It gives 0 if no step passed, and infinity if
// none failed.
template <typename Test>
double largest_passing_step(double dt, double least, const Test& passes) {
  constexpr double stride = 4;
  constexpr double widest_range = 1e12;
  double low = dt;
  if (passes(dt)) {
    for (; passes(low * stride); low *= stride) {
      if (low > widest_range * dt) return HUGE_VAL;
    }
  } else {
    do {
      low /= stride;
      if (low < least || low == 0) return 0;
    } while (!passes(low));
  }
  double high = low * stride;
  while (high - low > 1e-8 * low) {
    const double middle = (low + high) / 2;
    (passes(middle) ? low : high) = middle;
  }
  return low;
}

// A report has no limit in the place of an infinite one.
inline std::optional<double> if_finite(double limit) {
  return std::isinf(limit) ? std::nullopt : std::optional(limit);
}

}  // namespace pdec::check
