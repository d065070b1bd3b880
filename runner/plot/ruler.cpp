#include "runner/plot/ruler.h"

#include <fmt/core.h>

#include <algorithm>

namespace pdec {
namespace {

int exponent_of(double size) { return static_cast<int>(std::floor(std::log10(size) + 1e-9)); }

int common_exponent(const Extent& extent) {
  const int exponent = exponent_of(std::max(std::abs(extent.low), std::abs(extent.high)));
  return exponent < -2 || exponent > 4 ? exponent : 0;
}

std::string power_of_ten(int exponent) {
  constexpr auto raised = std::to_array({"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"});
  std::string text = "10";
  for (const char sign : std::to_string(exponent)) text += sign == '-' ? "⁻" : raised[sign - '0'];
  return text;
}

// 1, 2 or 5 times a power of ten.
double round_step(double least) {
  const double unit = std::pow(10.0, exponent_of(least));
  for (const double factor : {1, 2, 5}) {
    if (factor * unit >= least * (1 - 1e-9)) return factor * unit;
  }
  return 10 * unit;
}

std::vector<Tick> even_ticks(const Extent& whole, int most) {
  const double unit = std::pow(10.0, common_exponent(whole));
  const Extent extent{whole.low / unit, whole.high / unit};
  const double step = round_step((extent.high - extent.low) / std::max(1, most - 1));
  const int decimals = std::max(0, -exponent_of(step));
  std::vector<Tick> ticks;
  const std::int64_t last = std::llround(std::floor(extent.high / step + 1e-6));
  for (std::int64_t count = std::llround(std::ceil(extent.low / step - 1e-6)); count <= last;
       ++count) {
    const double value = static_cast<double>(count) * step;
    ticks.push_back({extent.share_of(value),
                     fmt::format("{}{:.{}f}", count < 0 ? "−" : "", std::abs(value), decimals)});
  }
  return ticks;
}

}  // namespace

double Ruler::share_of(double value) const {
  if (!is_logarithmic) return extent.share_of(value);
  return std::log(value / extent.low) / std::log(extent.high / extent.low);
}

std::vector<Tick> Ruler::ticks(int most) const {
  if (!is_logarithmic) return even_ticks(extent, most);
  std::vector<Tick> all;
  for (int exponent = exponent_of(extent.low); exponent <= exponent_of(extent.high); ++exponent) {
    for (int digit = 1; digit < 10; ++digit) {
      const double share = share_of(digit * std::pow(10.0, exponent));
      if (share > -1e-9 && share < 1 + 1e-9)
        all.push_back({share, digit == 1 ? power_of_ten(exponent) : ""});
    }
  }
  return all;
}

std::string Ruler::label() const {
  const int exponent = is_logarithmic ? 0 : common_exponent(extent);
  return exponent == 0 ? name : fmt::format("{}  (×{})", name, power_of_ten(exponent));
}

}  // namespace pdec
