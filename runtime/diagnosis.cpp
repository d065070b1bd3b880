#include "runtime/diagnosis.h"

#include <fmt/core.h>

#include <cmath>

namespace pdec::runtime {

std::string place_text(const Storage& storage, const Point& point, std::uint32_t axes) {
  std::string text;
  for (int index = 0; index < storage.axis_count(); ++index) {
    if (!has_axis(axes, index)) continue;
    const Axis& axis = storage.axes()[index];
    text += fmt::format("{}{} = {:g}", text.empty() ? "" : ", ", axis.name(),
                        axis.position(point[index]));
  }
  return text;
}

std::optional<std::string> find_not_finite(const Storage& storage, int array, Within within) {
  if (within == Within::Grid)
    return storage.ranks().first_text(find_not_finite(storage, array, Within::OwnSlab));
  const std::uint32_t axes = storage.descriptor().arrays[array].axes;
  if (axes == 0) return std::isfinite(storage.scalar(array)) ? std::nullopt : std::optional("");
  const PdecBox box = storage.unknowns(axes);
  if (is_empty(box)) return std::nullopt;
  std::optional<std::string> place;
  for_each_point(box, storage.axis_count(), [&](const Point& point) {
    if (place || std::isfinite(storage.value(array, point))) return;
    place = place_text(storage, point, axes);
  });
  return place;
}

std::optional<std::string> find_bad_table(const Storage& storage, Within within) {
  const PdecDescriptor& descriptor = storage.descriptor();
  for (int array = 0; array < descriptor.array_count; ++array) {
    const char* fault = descriptor.arrays[array].fault;
    if (fault == nullptr) continue;
    if (const std::optional<std::string> place = find_not_finite(storage, array, within)) {
      return fmt::format("{}{}{}", fault, place->empty() ? "" : " at ", *place);
    }
  }
  return std::nullopt;
}

}  // namespace pdec::runtime
