#include "runtime/stepper.h"

#include "runtime/failure.h"

namespace pdec::runtime {
namespace {

const PdecTurn& turn_of(const PdecMethod& method, std::int64_t step, std::int64_t origin = 0) {
  if (step == origin && method.first != nullptr) return *method.first;
  return method.turns[step % method.turn_count];
}

}  // namespace

Stepper::Stepper(Storage& storage, Scheduler& scheduler, std::int64_t refinement)
    : storage_(storage), scheduler_(scheduler), descriptor_(storage.descriptor()) {
  const auto count = [&](int id, std::int64_t least, std::string_view what, int site) {
    return checked_count(storage.scalar(id), least, what, site);
  };
  if (const PdecSteady* steady = descriptor_.steady) {
    step_count_ = count(steady->max_steps_id, 1, "max_steps", steady->max_steps_site);
    return;
  }
  const PdecTime& time = *descriptor_.time;
  check_interval(storage.scalar(time.from_id), storage.scalar(time.to_id), time.name, time.site);
  step_count_ = refinement * count(time.steps_id, 1, "the number of steps", time.steps_site);
  if (const PdecStart* start = descriptor_.start) {
    start_steps_ = count(start->steps_id, 0, "the number of start steps", start->steps_site);
    substeps_ = count(start->substeps_id, 1, "the number of substeps", start->substeps_site);
  }
  set_clock(0);
}

bool Stepper::take_step(bool is_followed) {
  if (step_ < start_steps_) return take_start_step();
  const PdecTurn& turn = turn_of(*descriptor_.solve, step_, origin_);
  std::span passes = passes_of(turn);
  if (is_begun_) passes = passes.subspan(1);
  const bool begins_next = turn.seam != nullptr && is_followed && !passes.empty();
  if (begins_next) passes = passes.first(passes.size() - 1);
  // If the seam held all of this step, its suspicion stands.
  const bool is_taken = is_begun_ && turn.pass_count == 1;
  if (!is_taken) is_suspect_ = scheduler_.run(passes);
  if (begins_next) is_suspect_ |= scheduler_.run({turn.seam, 1});
  is_begun_ = begins_next;
  move_layers_on(*descriptor_.solve, turn);
  set_clock(static_cast<double>(++step_));
  return is_suspect_;
}

void Stepper::go_to(std::int64_t step, std::int64_t origin) {
  step_ = step;
  origin_ = origin;
  set_clock(static_cast<double>(step));
}

void Stepper::take_repeated_step(std::int64_t step, std::int64_t turn) {
  const PdecMethod& method = *descriptor_.solve;
  const PdecTurn& taken = method.turns[turn % method.turn_count];
  set_clock(static_cast<double>(step));
  scheduler_.run(passes_of(taken));
  move_layers_on(method, taken);
}

// The main scheme finds `prev` one whole step back.
bool Stepper::take_start_step() {
  const PdecMethod& method = *descriptor_.start->method;
  if (const std::int32_t* others = descriptor_.solve->other_ids) {
    for (int field = 0; field < descriptor_.field_count; ++field)
      storage_.copy_grid(descriptor_.fields[field].grid_id, others[field]);
  }
  bool is_suspect = false;
  for (std::int64_t substep = 0; substep < substeps_; ++substep) {
    set_clock(static_cast<double>(step_) +
              static_cast<double>(substep) / static_cast<double>(substeps_));
    const PdecTurn& turn = turn_of(method, step_ * substeps_ + substep);
    is_suspect |= scheduler_.run(passes_of(turn));
    move_layers_on(method, turn);
  }
  set_clock(static_cast<double>(++step_));
  return is_suspect;
}

void Stepper::move_layers_on(const PdecMethod& method, const PdecTurn& turn) {
  for (int field = 0; field < descriptor_.field_count; ++field) {
    storage_.swap_arrays(descriptor_.fields[field].grid_id, turn.result_ids[field]);
    if (method.other_ids != nullptr)
      storage_.swap_arrays(turn.result_ids[field], method.other_ids[field]);
  }
}

void Stepper::set_clock(double steps) {
  const PdecTime* time = descriptor_.time;
  if (time == nullptr) return;
  const double elapsed = steps * storage_.scalar(time->step_id);
  storage_.scalar(descriptor_.now_id) = steps == static_cast<double>(step_count_)
                                            ? storage_.scalar(time->to_id)
                                            : storage_.scalar(time->from_id) + elapsed;
}

}  // namespace pdec::runtime
