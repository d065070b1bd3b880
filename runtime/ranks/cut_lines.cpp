#include "runtime/ranks/cut_lines.h"

#include <bit>

namespace pdec::runtime {

CutLines::CutLines(Storage& storage, std::uint32_t axes)
    : storage_(storage),
      numbering_(storage, storage.unknowns(axes)),
      fastest_(axes == 0 ? 0 : static_cast<int>(std::bit_width(axes)) - 1) {}

template <typename Visit>
void CutLines::for_each_run(int array, Range lines, const Visit& visit) const {
  const std::uint32_t axes = storage_.descriptor().arrays[array].axes;
  for (std::int64_t line = lines.begin; line < lines.end;) {
    const Point point = numbering_.point_of(line);
    const std::int64_t count =
        std::min(lines.end - line, numbering_.box().end[fastest_] - point[fastest_]);
    visit(axes == 0 ? &storage_.scalar(array) : storage_.address(array, point),
          has_axis(axes, fastest_), count);
    line += count;
  }
}

void CutLines::append(int array, Range lines, std::vector<double>& values) const {
  for_each_run(array, lines, [&](const double* start, bool varies, std::int64_t count) {
    if (varies) {
      values.insert(values.end(), start, start + count);
    } else {
      values.insert(values.end(), count, *start);
    }
  });
}

const double* CutLines::fill(int array, Range lines, const double* values) const {
  for_each_run(array, lines, [&](double* start, bool varies, std::int64_t count) {
    std::copy_n(values, varies ? count : 1, start);
    values += count;
  });
  return values;
}

}  // namespace pdec::runtime
