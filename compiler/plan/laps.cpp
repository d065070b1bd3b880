#include "compiler/plan/laps.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace pdec {
namespace {

// The positions of the recurrences whose Previous values the leg uses.
std::vector<std::size_t> carried_in(const Leg& leg) {
  const std::vector<Expr> used = find_all(leg, Op::Previous);
  std::vector<std::size_t> positions;
  for (std::size_t index = 0; index < leg.recurrences.size(); ++index) {
    if (std::ranges::count(used, leg.recurrences[index].previous()) > 0) positions.push_back(index);
  }
  return positions;
}

// A copy of the leg's recurrences under other names.
Leg lap_of(const Leg& leg, int lap, Sweeps& sweeps) {
  std::map<int, int> copies;
  for (const Recurrence& own : leg.recurrences) {
    copies[own.id] =
        sweeps.recurrence(fmt::format("{}_lap{}", sweeps.names().recurrences[own.id], lap)).id;
  }
  const Rule renamed = [&](Expr part) -> std::optional<Expr> {
    if (!part.is(Op::Previous) && !part.is(Op::Current)) return std::nullopt;
    return copies.contains(part->id) ? leaf(part->op, copies.at(part->id)) : part;
  };
  Leg copy{.label = "go round the cycle", .direction = leg.direction};
  for (const Recurrence& own : leg.recurrences)
    copy.recurrences.push_back({copies.at(own.id), replace(own.value, renamed), own.start});
  return copy;
}

// All ranks take a lap over their slabs at once, and start the next where the rank upstream has
// ended. One lap is enough if each slab holds all the points that a value depends on.
std::vector<Leg> with_laps_over_ranks(Leg leg, int kept_points, AxisId axis, AxisSet axes,
                                      Sweeps& sweeps) {
  const GridCut& cut = sweeps.cut().value();
  const double depth =
      (kept_points + 1) * std::min(cut.kept_distance, static_cast<double>(cut.unknowns));
  int laps = static_cast<int>(std::ceil(depth / static_cast<double>(cut.fewest_rows())));
  if (!sweeps.is_cycle(axis)) laps = std::min(laps, cut.ranks - 1);

  const std::vector<std::size_t> carried = carried_in(leg);
  Service service{.kind = ServiceKind::HandOver, .direction = leg.direction};
  for (std::size_t count = 0; count < carried.size(); ++count) {
    service.inputs.push_back(sweeps.add_line_values("sent", axes));
    service.outputs.push_back(sweeps.add_line_values("received", axes));
  }
  const Leg handing = sweeps.service_leg("hand the last values to the next rank", service);
  std::vector<Leg> legs;
  for (int lap = 0; lap < laps; ++lap) {
    Leg copy = lap_of(leg, 1, sweeps);
    copy.label = "find what the next rank starts from";
    for (std::size_t number = 0; number < carried.size(); ++number) {
      copy.stores.push_back({service.inputs[number], copy.recurrences[carried[number]].current()});
      leg.recurrences[carried[number]].start = sweeps.arrays().load(service.outputs[number]);
    }
    legs.insert(legs.end(), {copy, handing});
  }
  legs.push_back(std::move(leg));
  return legs;
}

}  // namespace

// A cycle may have only one kept point, so it takes a lap for each. Each lap starts where the one
// before ends.
std::vector<Leg> with_laps(Leg leg, int kept_points, AxisId axis, AxisSet axes, Sweeps& sweeps) {
  if (kept_points > 0 && sweeps.is_cut(axis))
    return with_laps_over_ranks(std::move(leg), kept_points, axis, axes, sweeps);
  if (!sweeps.is_cycle(axis)) return {leg};
  std::vector<Leg> legs;
  for (int lap = 1; lap <= kept_points; ++lap) {
    const Leg& copy = legs.emplace_back(lap_of(leg, lap, sweeps));
    for (const std::size_t index : carried_in(leg))
      leg.recurrences[index].start = copy.recurrences[index].final();
  }
  legs.push_back(std::move(leg));
  return legs;
}

}  // namespace pdec
