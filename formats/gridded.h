// Numbers on a grid, as `data`, `table` and an axis take them from a file.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace pdec::formats {

using Shape = std::vector<std::int64_t>;

// Of a mapped file, a process holds only the pages that it looks at.
enum class Holding { Copied, Mapped };

struct Gridded {
  Shape shape;
  std::vector<double> values;              // the first axis slowest
  std::vector<std::vector<double>> knots;  // of a table: each argument's values, which increase
  std::shared_ptr<const double> mapped;    // null, or the values in their file instead

  std::span<const double> numbers() const;
  // Afterwards no more of a mapped file is in memory than before.
  void for_each_piece(const std::function<void(std::span<const double>)>& visit) const;

  // Of a table: multilinear between the knots, and constant outside. It is differentiated by the
  // arguments whose bits are set in `slopes`.
  double between_knots(std::span<const double> arguments, unsigned slopes) const;
};

using SharedGridded = std::shared_ptr<const Gridded>;

std::int64_t count_of(const Shape& shape);
std::string shape_text(const Shape& shape);  // "32 by 24"

}  // namespace pdec::formats
