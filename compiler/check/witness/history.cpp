#include "compiler/check/witness/history.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace pdec::check {
namespace {

using std::numbers::ln10;
using std::numbers::ln2;

constexpr std::int64_t fewest_steps = 16;

}  // namespace

History::History(Disturbance& disturbance, Length wanted) : last_error_(disturbance.error()) {
  while (!is_over(wanted)) {
    // Odd, so that steps that take turns are all seen.
    const std::int64_t steps = (length() / 128) | 1;
    const double gained = disturbance.advance(steps);
    records_.push_back({length() + steps, gain() + gained});
    if (std::isfinite(gained)) last_error_ = disturbance.error();
  }
}

// Beyond the range of a double, it does not matter whether the growth would have ended.
bool History::has_exploded() const { return gain() > 300 * ln10; }

bool History::is_over(Length wanted) const {
  const bool has_died = gain() < -30 * ln10;  // even rounding would have fed a growing mode by now
  if (has_died || has_exploded() || length() >= wanted.longest) return true;
  return length() >= wanted.usual && (!is_rising() || (is_growing() && gain() > 12 * ln10));
}

double History::peak(int quarter, std::int64_t steps) const {
  const auto after = [&](int quarters) {
    return std::ranges::upper_bound(records_, quarters * steps / 4, {}, &Record::steps);
  };
  double highest = -HUGE_VAL;
  for (const Record& record : std::span(after(quarter - 1), after(quarter))) {
    highest = std::max(highest, record.gain);
  }
  return highest;
}

double History::rise(int quarter, std::int64_t steps) const {
  return peak(quarter, steps) - peak(quarter - 1, steps);
}

bool History::is_rising() const { return length() >= fewest_steps && rise(4, length()) > 0.05; }

bool History::is_growing() const {
  if (has_exploded()) return true;
  if (length() < fewest_steps || gain() < 0) return false;
  const double earlier = rise(3, length());
  const double later = rise(4, length());
  return std::min(earlier, later) > ln2 && later > 0.85 * earlier;
}

double History::rate() const {
  if (std::isinf(gain())) return gain();
  const Record& middle =
      *(std::ranges::upper_bound(records_, length() / 2, {}, &Record::steps) - 1);
  return (gain() - middle.gain) / static_cast<double>(length() - middle.steps);
}

std::optional<double> History::rate_until(std::int64_t steps, double least_gain) const {
  if (steps > length() || steps < fewest_steps || peak(4, steps) < least_gain) return std::nullopt;
  if (rise(4, steps) < 0.85 * rise(3, steps) || rise(4, steps) < ln2) return std::nullopt;
  return peak(4, steps) / static_cast<double>(steps);
}

}  // namespace pdec::check
