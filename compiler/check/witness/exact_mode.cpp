#include "compiler/check/witness/exact_mode.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "compiler/check/witness/growth_text.h"

namespace pdec::check {

std::optional<Witness> growing_mode(const Subject& subject, const Modes& modes,
                                    const LinearStep& cycle, double dt, std::int64_t steps) {
  const NumericStep step = at_step(cycle, dt);
  double allowed = 0;
  double rate = 0;
  Wave fastest{};
  for (const Wave& wave : modes.some(subject.field_count() == 1 ? 20'000 : 2000)) {
    const Symbols symbols = modes.symbols(wave);
    allowed = std::max(allowed, dt * symbols.growth(subject.system.time_order));
    const double own = growth_per_step(step, symbols);
    if (own > rate) fastest = wave;
    rate = std::max(rate, own);
  }
  const double excess = rate - allowed;
  if (!(excess > root_error) || std::isinf(rate)) return std::nullopt;
  if (!subject.is_steady() && excess * static_cast<double>(steps) <= std::numbers::ln2)
    return std::nullopt;
  return Witness{fmt::format("{} {}{}", wave_text(fastest, subject), rate_text(rate, subject),
                             gain_text(rate, allowed, subject, steps))};
}

}  // namespace pdec::check
