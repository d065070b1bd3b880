#include "runtime/timeline.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/failure.h"

namespace pdec::runtime {
namespace {

// Times that differ by less are one.
double rounding_of(double from, double to) {
  return 1e-12 * (to - from) + 4e-16 * std::max(std::abs(from), std::abs(to));
}

}  // namespace

Timeline::Timeline(const Storage& storage) {
  const PdecDescriptor& descriptor = storage.descriptor();
  if (const PdecSteady* steady = descriptor.steady) {
    const std::int64_t most =
        checked_count(storage.scalar(steady->max_steps_id), 1, "max_steps", steady->max_steps_site);
    pieces_ = {{.end_step = most, .to = static_cast<double>(most)}};
    return;
  }
  const PdecTime& time = *descriptor.time;
  const std::int64_t refinement = storage.given().refinement.in_time;
  Piece whole{.from = storage.scalar(time.from_id),
              .to = storage.scalar(time.to_id),
              .dt = storage.scalar(time.step_id)};
  check_interval(whole.from, whole.to, time.name, time.site);
  whole.end_step = refinement * checked_count(storage.scalar(time.steps_id), 1,
                                              "the number of steps", time.steps_site);
  find_occasions(storage, whole.from, whole.to);
  if (occasions_.empty()) {
    pieces_ = {whole};
  } else {
    cut(whole, refinement, time.steps_site);
  }
}

void Timeline::find_occasions(const Storage& storage, double from, double to) {
  const PdecDescriptor& descriptor = storage.descriptor();
  const double rounding = rounding_of(from, to);
  for (const PdecEvent& event : std::span(descriptor.events, descriptor.event_count)) {
    for (int index = 0; index < event.time_count; ++index) {
      const double time = storage.scalar(event.time_ids[index]);
      if (!(time >= from - rounding && time <= to + rounding)) {
        throw Failure(Failure::Kind::BadProgram, event.time_sites[index],
                      fmt::format("this event is at {} = {}, but the run goes from {} to {}",
                                  descriptor.time->name, time, from, to));
      }
      occasions_.push_back({time >= to - rounding ? to : time, &event});
    }
  }
  std::ranges::sort(occasions_, {}, &Occasion::time);
}

// A refined run cuts each step of the plain one, so that its errors shrink evenly.
void Timeline::cut(const Piece& whole, std::int64_t refinement, int site) {
  const double longest = whole.dt * static_cast<double>(refinement) * (1 + 1e-9);
  Piece last{.to = whole.from};
  const auto extend_to = [&](double time) {
    if (time - last.to <= rounding_of(whole.from, whole.to)) return;
    const std::int64_t steps = refinement * checked_count(std::ceil((time - last.to) / longest), 1,
                                                          "the number of steps", site);
    last = {last.end_step, last.end_step + steps, last.to, time,
            (time - last.to) / static_cast<double>(steps)};
    pieces_.push_back(last);
  };
  for (Occasion& occasion : occasions_) {
    extend_to(occasion.time);
    occasion.steps = last.end_step;
  }
  extend_to(whole.to);
  if (pieces_.empty()) pieces_ = {whole};
}

double Timeline::longest_step() const { return std::ranges::max(pieces_, {}, &Piece::dt).dt; }

const Piece& Timeline::piece_of(std::int64_t step) const {
  return *std::ranges::upper_bound(pieces_.begin(), pieces_.end() - 1, step, {}, &Piece::end_step);
}

double Timeline::time_at(double steps) const {
  const Piece& piece = piece_of(static_cast<std::int64_t>(steps));
  if (steps == static_cast<double>(piece.end_step)) return piece.to;
  return piece.from + (steps - static_cast<double>(piece.first_step)) * piece.dt;
}

bool Timeline::has_events_at(std::int64_t steps) const {
  return std::ranges::binary_search(occasions_, steps, {}, &Occasion::steps);
}

std::vector<const PdecEvent*> Timeline::events_at(std::int64_t steps) const {
  std::vector<const PdecEvent*> events;
  for (const Occasion& occasion : std::ranges::equal_range(occasions_, steps, {}, &Occasion::steps))
    events.push_back(occasion.event);
  std::ranges::sort(events);
  return events;
}

}  // namespace pdec::runtime
