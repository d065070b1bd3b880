#include "compiler/check/witness/growth_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "compiler/check/grid/local_stencil.h"
#include "runtime/numbering.h"

namespace pdec::check {

std::string factor_text(double logarithm) {
  using std::numbers::ln10;
  if (std::isinf(logarithm)) return "more than 1e+100";
  if (logarithm < 6 * ln10)
    return fmt::format("{:.{}g}", std::exp(logarithm), logarithm < 4 * ln10 ? 4 : 6);
  return fmt::format("1e+{:.0f}", std::floor(logarithm / ln10));
}

std::string rate_text(double rate, const Subject& subject) {
  const std::string factor = rate < 1e-3 ? fmt::format("1 + {:.3g}", rate) : factor_text(rate);
  return fmt::format("is multiplied by {} in each {}", factor,
                     subject.is_steady() ? "iteration" : "step");
}

std::string gain_text(double rate, double allowed, const Subject& subject, std::int64_t steps) {
  if (subject.is_steady()) return "";
  return fmt::format(", and in {} steps gains a factor {}{}", steps,
                     factor_text((rate - allowed) * static_cast<double>(steps)),
                     allowed > 1e-3 * rate ? " on the equation's own growth" : "");
}

// The rank that has the largest value describes its own slab.
std::string error_text(const State& error, const Subject& subject) {
  const runtime::Numbering numbering(subject.solver.storage());
  const int fields = subject.field_count();
  const std::span layer = std::span(error).first(numbering.size() * fields);
  const auto largest =
      std::ranges::max_element(layer, {}, [](double value) { return std::abs(value); }) -
      layer.begin();
  const auto value = [&](std::int64_t number) { return layer[number * fields + largest % fields]; };
  // In a pure wave, the correlation of neighbours is the cosine of its wavenumber.
  Wave wave{};
  for (const AxisId id : subject.system.all_axes().list()) {
    const std::int64_t stride = numbering.stride(id);
    double products = 0;
    double squares = 1e-300;
    for (std::int64_t number = 0; number < numbering.size(); ++number) {
      if ((number / stride + 1) % numbering.extent(id) == 0) continue;
      products += 2 * value(number) * value(number + stride);
      squares += std::pow(value(number), 2) + std::pow(value(number + stride), 2);
    }
    wave[id] = numbering.extent(id) == 1 ? 0 : std::acos(std::clamp(products / squares, -1.0, 1.0));
  }
  const std::string field =
      fields == 1 ? "" : " in " + subject.program.fields[largest % fields].name;
  const std::string text = fmt::format("{}, largest{} at {},", wave_text(wave, subject), field,
                                       subject.position_text(numbering.point_of(largest / fields)));
  runtime::Ranks& ranks = subject.solver.ranks();
  const bool is_elsewhere = std::abs(layer[largest]) < ranks.largest(std::abs(layer[largest]));
  return ranks.first_text(is_elsewhere ? std::nullopt : std::optional(text)).value();
}

}  // namespace pdec::check
