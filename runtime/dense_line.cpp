#include "runtime/dense_line.h"

#include <algorithm>

#include "runtime/line_transform.h"

namespace pdec::runtime {

DenseLine::DenseLine(const Axis& axis, int order, int offset, PdecMask mask)
    : is_periodic_(axis.is_periodic()), offset_(offset), mask_(mask) {
  LineTransform transform(axis);
  const auto period = static_cast<double>(transform.period());
  std::ranges::transform(transform.symbols(order, offset), transform.spectrum().begin(),
                         [&](Complex symbol) { return symbol / period; });
  transform.synthesize_period();
  response_.assign(transform.values().begin(), transform.values().end());
}

// A sine series also sees each value's negative, mirrored in the lower end.
double DenseLine::entry(std::int64_t row, std::int64_t column) const {
  if (!is_kept(row, column)) return 0;
  const double direct = response_[wrapped(row - column, std::ssize(response_))];
  return is_periodic_ ? direct : direct - response_[row + column + 2];
}

// The mask goes by the point whose value it is in the end. Only a periodic axis has shifts.
bool DenseLine::is_kept(std::int64_t row, std::int64_t column) const {
  if (mask_.entries == PDEC_ALL_ENTRIES) return true;
  const std::int64_t point = wrapped(column - offset_ + mask_.shift, std::ssize(response_));
  return mask_.entries == PDEC_ENTRIES_BELOW ? point < row : point == row;
}

}  // namespace pdec::runtime
