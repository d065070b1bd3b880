#include "compiler/check/witness/rough_data.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "compiler/check/noise.h"

namespace pdec::check {
namespace {

// A wave along one axis, under a bell that is wide enough to hold many of its periods.
Table packet_along(AxisId id, const Selection& selection, const Suspect& suspect, double phase) {
  const double width = 2 * std::sqrt(static_cast<double>(selection.axis(id).points().size()));
  return selection.along(id, [&](std::int64_t point) {
    const auto distance = static_cast<double>(point - suspect.point[id]);
    return std::exp(-std::pow(distance / width, 2)) * std::cos(suspect.wave[id] * distance + phase);
  });
}

}  // namespace

State rough_data(Operators& whole, const Suspect& suspect) {
  constexpr double packet_height = 30;
  const Subject& subject = whole.subject();
  Operators slab(subject, Selection::slab(subject));
  Table packet = suspect.excess > 0 ? packet_height : 0;
  for (const AxisId id : slab.selection().axes()) {
    packet = packet * packet_along(id, slab.selection(), suspect, 0.5);
  }
  Noise noise(subject.solver.ranks().rank());
  State data;
  for (int layer = 0; layer < subject.layer_count(); ++layer) {
    PerField<Table> fields;
    for (const FieldId field : subject.system.all_fields()) {
      const Table rough = Table::of(slab.selection().extents(),
                                    [&](const Place& /*place*/) { return noise.between(-1, 1); });
      fields.push_back((1 - slab.idle_points(field)) * (rough + noise.between(0.5, 1) * packet));
    }
    std::ranges::copy(flattened(fields, slab.selection().extents()), std::back_inserter(data));
  }
  return data;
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
