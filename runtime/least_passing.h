// The search that both kinds of energy bound use.
#pragma once

#include <cmath>

namespace pdec::runtime {

// Rounding must not fail a bound that is attained, nor a null vector that both operators have. So a
// test adds this share of the sizes on its diagonal.
constexpr double rounding_slack = 1e-13;

inline double diagonal_size(double a_diagonal, double r_diagonal, double bound) {
  return std::abs(a_diagonal) + (1 + std::abs(bound)) * std::abs(r_diagonal) + 1e-280;
}

// A bound for which `passes(bound, slack)` holds, at most 1e-9 (relative to 1 + its size) above the
// least one from `low` on; or infinity.
template <typename Test>
double least_passing(double low, const Test& passes) {
  if (passes(low, rounding_slack)) return low;
  const double scale = 1 + std::abs(low);
  double step = scale / 16;
  for (; !passes(low + step, rounding_slack); step *= 4) {
    if (step > 1e5 * scale) return HUGE_VAL;
  }
  double high = low + step;
  while (high - low > 1e-9 * (1 + std::abs(high))) {
    const double middle = (low + high) / 2;
    (passes(middle, rounding_slack) ? high : low) = middle;
  }
  // Where R has a null vector that A lacks, there is no bound, and only the slack let one pass.
  const bool hangs_on_slack = passes(high - (1 + std::abs(high)) / 100, 100 * rounding_slack);
  return hangs_on_slack ? HUGE_VAL : high;
}

}  // namespace pdec::runtime
