#include "runner/plot/traces.h"

#include <algorithm>
#include <utility>

namespace pdec {
namespace {

// Keeps, of the spots in each column of pixels, the highest and the lowest.
std::vector<Spot> thinned(std::span<const Spot> spots) {
  std::vector<Spot> kept;
  while (!spots.empty()) {
    const double limit = spots.front().x + 1 / Canvas::pixels_per_point;
    const auto end = std::ranges::find_if(spots, [&](Spot spot) { return spot.x > limit; });
    const auto [highest, lowest] = std::ranges::minmax_element(spots.begin(), end, {}, &Spot::y);
    kept.push_back(*std::min(highest, lowest));
    if (highest != lowest) kept.push_back(*std::max(highest, lowest));
    spots = {end, spots.end()};
  }
  return kept;
}

struct Corner {
  Spot spot;
  double value;
};

// A level crosses none, two or all four sides of a cell.
void add_crossings(const std::array<Corner, 4>& corners, double level, std::vector<Spot>& ends) {
  for (std::size_t side = 0; side < corners.size(); ++side) {
    const Corner& from = corners[side];
    const Corner& to = corners[(side + 1) % corners.size()];
    if ((from.value > level) == (to.value > level)) continue;
    const double share = (level - from.value) / (to.value - from.value);
    ends.push_back(
        {std::lerp(from.spot.x, to.spot.x, share), std::lerp(from.spot.y, to.spot.y, share)});
  }
}

}  // namespace

std::vector<std::vector<Spot>> pieces_of(const Curve& curve, const Panel& panel, const Area& area) {
  constexpr double far_outside = 100;  // Cairo's coordinates are bounded
  std::vector<std::vector<Spot>> pieces(1);
  for (std::size_t point = 0; point < curve.values.size(); ++point) {
    const double share = panel.vertical.share_of(curve.values[point]);
    if (std::isfinite(share)) {
      pieces.back().push_back(area.at(panel.horizontal.share_of(curve.positions[point]),
                                      std::clamp(share, -far_outside, far_outside)));
    } else if (!pieces.back().empty()) {
      pieces.emplace_back();
    }
  }
  for (std::vector<Spot>& piece : pieces) piece = thinned(piece);
  return pieces;
}

std::vector<Spot> contours(const std::function<double(double, double)>& value,
                           std::span<const double> levels, const Area& area) {
  constexpr int cells = 250;
  constexpr std::size_t most_ends = 60'000;  // more would only veil the colours
  const auto row_at = [&](int row) {
    std::vector<Corner> corners(cells + 1);
    for (int column = 0; column <= cells; ++column) {
      const Spot share{static_cast<double>(column) / cells, static_cast<double>(row) / cells};
      corners[column] = {area.at(share.x, share.y), value(share.x, share.y)};
    }
    return corners;
  };
  const auto is_finite = [](const Corner& corner) { return std::isfinite(corner.value); };
  std::vector<Spot> ends;
  std::vector<Corner> upper = row_at(0);
  for (int row = 1; row <= cells; ++row) {
    const std::vector<Corner> lower = std::exchange(upper, row_at(row));
    for (int column = 0; column < cells; ++column) {
      const std::array cell = {lower[column], lower[column + 1], upper[column + 1], upper[column]};
      if (!std::ranges::all_of(cell, is_finite)) continue;
      for (const double level : levels) add_crossings(cell, level, ends);
    }
  }
  return ends.size() > most_ends ? std::vector<Spot>() : ends;
}

}  // namespace pdec
