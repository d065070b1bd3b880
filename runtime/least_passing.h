// The search that both kinds of energy bound use.
#pragma once

#include <cmath>

namespace pdec::runtime {

// A number that passes the test, at most 1e-9 (relative to 1 + its size) above the least one from
// `low` on. Infinity if that would be so large that the test's own slack could be the reason.
template <typename Test>
double least_passing(double low, const Test& passes) {
  if (passes(low)) return low;
  const double scale = 1 + std::abs(low);
  double step = scale / 16;
  for (; !passes(low + step); step *= 4) {
    if (step > 1e5 * scale) return HUGE_VAL;
  }
  double high = low + step;
  while (high - low > 1e-9 * (1 + std::abs(high))) {
    const double middle = (low + high) / 2;
    (passes(middle) ? high : low) = middle;
  }
  return high;
}

// Rounding must not fail a bound that is attained, nor a null vector that both operators have.
inline double rounding_slack(double a_diagonal, double r_diagonal, double bound) {
  return 1e-13 * (std::abs(a_diagonal) + (1 + std::abs(bound)) * std::abs(r_diagonal)) + 1e-300;
}

}  // namespace pdec::runtime
