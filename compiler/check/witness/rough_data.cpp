#include "compiler/check/witness/rough_data.h"

#include <algorithm>
#include <cmath>

#include "compiler/check/noise.h"

namespace pdec::check {
namespace {

// A wave along one axis, under a bell that is wide enough to hold many of its periods.
Table packet_along(AxisId id, const Selection& selection, const Suspect& suspect) {
  constexpr double phase = 0.5;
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
    packet = packet * packet_along(id, slab.selection(), suspect);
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

}  // namespace pdec::check
