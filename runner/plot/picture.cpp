#include "runner/plot/picture.h"

#include <algorithm>

namespace pdec {
namespace {

struct Neighbours {
  std::size_t below = 0;
  std::size_t above = 0;
  double share = 0;  // of the one above
};

Neighbours neighbours_of(double position, const std::vector<double>& positions) {
  const std::size_t above = std::ranges::upper_bound(positions, position) - positions.begin();
  if (above == 0) return {};
  if (above == positions.size()) return {above - 1, above - 1};
  return {above - 1, above,
          (position - positions[above - 1]) / (positions[above] - positions[above - 1])};
}

}  // namespace

double Picture::value_at(double x, double y) const {
  const Neighbours row = neighbours_of(x, axes[0].positions);
  const Neighbours column = neighbours_of(y, axes[1].positions);
  const auto along = [&](std::size_t index) {
    const double* line = &values[index * axes[1].positions.size()];
    return std::lerp(line[column.below], line[column.above], column.share);
  };
  return std::lerp(along(row.below), along(row.above), row.share);
}

void Extent::include(std::span<const double> values) {
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
}

Extent Extent::drawable() const {
  if (low > high) return {-1, 1};
  const double size = std::max(std::abs(low), std::abs(high));
  if (size < 1e-290) return {-1, 1};
  if (high - low > 1e-12 * size) return *this;
  return {low - size / 20, high + size / 20};
}

Rgb colour_of(double share) {
  // Ten samples of "viridis", by van der Walt and Smith (CC0).
  constexpr auto samples =
      std::to_array<unsigned>({0x440154, 0x482878, 0x3E4989, 0x31688E, 0x26828E, 0x1F9E89, 0x35B779,
                               0x6ECE58, 0xB5DE2B, 0xFDE725});
  const double position = std::clamp(share, 0.0, 1.0) * (samples.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(position), samples.size() - 2);
  const auto channel = [&](int shift) {
    const double mixed =
        std::lerp((samples[below] >> shift) & 0xFF, (samples[below + 1] >> shift) & 0xFF,
                  position - static_cast<double>(below));
    return static_cast<int>(std::lround(mixed));
  };
  return {channel(16), channel(8), channel(0)};
}

}  // namespace pdec
