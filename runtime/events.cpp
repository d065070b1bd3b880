#include "runtime/events.h"

#include <fmt/core.h>

#include "runtime/diagnosis.h"
#include "runtime/failure.h"
#include "runtime/numbering.h"
#include "runtime/readings.h"

namespace pdec::runtime {
namespace {

// A wave begins again with the velocity that it has. One more step, which is then taken back, gives
// that as a central difference.
void replace_prev_by_velocity(Storage& storage, Stepper& stepper) {
  const PdecDescriptor& descriptor = storage.descriptor();
  const Numbering numbering(storage);
  std::vector<std::int32_t> fields;
  for (const PdecField& field : storage.fields()) fields.push_back(field.grid_id);
  const std::span others(descriptor.solve->other_ids, fields.size());
  std::vector<double> velocities(numbering.size() * fields.size());
  std::vector<double> next(velocities.size());
  numbering.gather(storage, others, velocities);
  stepper.take_repeated_step(stepper.steps_taken(), stepper.steps_taken());
  numbering.gather(storage, fields, next);
  const double dt = storage.scalar(descriptor.time->step_id);
  for (std::size_t index = 0; index < next.size(); ++index)
    velocities[index] = (next[index] - velocities[index]) / (2 * dt);
  for (std::size_t field = 0; field < fields.size(); ++field)
    storage.swap_arrays(fields[field], others[field]);
  numbering.scatter(velocities, storage, others);
  if (descriptor.start != nullptr)
    numbering.scatter(velocities, storage,
                      std::span(descriptor.start->method->other_ids, fields.size()));
}

void apply(const PdecEvent& event, Storage& storage, Scheduler& scheduler) {
  const PdecDescriptor& descriptor = storage.descriptor();
  take_readings(std::span(event.readings, event.reading_count), storage, scheduler);
  scheduler.run(std::span(event.passes, event.pass_count));
  for (int index = 0; index < descriptor.field_count; ++index) {
    const PdecField& field = descriptor.fields[index];
    if (event.result_ids[index] == field.grid_id) continue;
    storage.swap_arrays(field.grid_id, event.result_ids[index]);
    const std::optional<std::string> place = find_not_finite(storage, field.grid_id);
    if (!place) continue;
    throw Failure(Failure::Kind::RunFailed, event.site,
                  fmt::format("'{}' is not finite after the event at {} = {:g}, at {}", field.name,
                              descriptor.time->name, storage.scalar(descriptor.now_id), *place));
  }
}

}  // namespace

void apply_events(Storage& storage, Scheduler& scheduler, Stepper& stepper) {
  const std::int64_t steps = stepper.steps_taken();
  const bool is_between_pieces = steps > 0 && steps < stepper.step_count();
  if (is_between_pieces && storage.descriptor().time_order == 2)
    replace_prev_by_velocity(storage, stepper);
  for (const PdecEvent* event : stepper.timeline().events_at(steps))
    apply(*event, storage, scheduler);
  const double dt = stepper.timeline().piece_of(steps).dt;
  if (is_between_pieces && dt != stepper.timeline().piece_of(steps - 1).dt)
    stepper.set_step_size(dt);
}

}  // namespace pdec::runtime
