#include "formats/gridded.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pdec::formats {
namespace {

// From this argument on, in the block of values that the earlier ones have chosen.
double interpolated(const Gridded& table, std::span<const double> arguments, unsigned slopes,
                    std::size_t axis, std::int64_t block) {
  if (axis == arguments.size()) return table.values[block];
  const std::vector<double>& knots = table.knots[axis];
  const double position = arguments[axis];
  if (std::isnan(position)) return position;
  const auto at = [&](std::int64_t knot) {
    return interpolated(table, arguments, slopes, axis + 1, block * std::ssize(knots) + knot);
  };
  const bool is_slope = ((slopes >> axis) & 1U) != 0;
  const std::int64_t above = std::ranges::upper_bound(knots, position) - knots.begin();
  if (above == 0 || above == std::ssize(knots))
    return is_slope ? 0 : at(above == 0 ? 0 : above - 1);
  const double width = knots[above] - knots[above - 1];
  const double lower = at(above - 1);
  const double change = at(above) - lower;
  return is_slope ? change / width : lower + (position - knots[above - 1]) / width * change;
}

}  // namespace

std::span<const double> Gridded::numbers() const {
  return mapped ? std::span(mapped.get(), count_of(shape)) : std::span(values);
}

void Gridded::for_each_piece(const std::function<void(std::span<const double>)>& visit) const {
  constexpr std::size_t longest_piece = 1 << 17;
  if (!mapped) return visit(values);
  for (std::span<const double> rest = numbers(); !rest.empty();) {
    const std::span piece = rest.first(std::min(rest.size(), longest_piece));
    visit(piece);
    const std::size_t into_page = reinterpret_cast<std::uintptr_t>(piece.data()) % getpagesize();
    const char* page = reinterpret_cast<const char*>(piece.data()) - into_page;
    madvise(const_cast<char*>(page), into_page + piece.size_bytes(), MADV_DONTNEED);
    rest = rest.subspan(piece.size());
  }
}

double Gridded::between_knots(std::span<const double> arguments, unsigned slopes) const {
  return interpolated(*this, arguments, slopes, 0, 0);
}

std::int64_t count_of(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::int64_t{1}, std::multiplies());
}

std::string shape_text(const Shape& shape) {
  std::string text;
  for (const std::int64_t extent : shape)
    text += (text.empty() ? "" : " by ") + std::to_string(extent);
  return shape.empty() ? "1" : text;
}

}  // namespace pdec::formats
