#include "runtime/stepper.h"

#include "runtime/failure.h"

namespace pdec::runtime {

Stepper::Stepper(Storage& storage, Scheduler& scheduler)
    : storage_(storage),
      scheduler_(scheduler),
      descriptor_(storage.descriptor()),
      timeline_(storage) {
  if (const PdecStart* start = descriptor_.start) {
    start_steps_ = checked_count(storage.scalar(start->steps_id), 0, "the number of start steps",
                                 start->steps_site);
    substeps_ = checked_count(storage.scalar(start->substeps_id), 1, "the number of substeps",
                              start->substeps_site);
  }
  set_clock(0);
}

const PdecTurn& Stepper::turn_of(const PdecMethod& method, std::int64_t step, bool is_first) const {
  if (is_first && method.first_count > 0) return method.firsts[step % method.first_count];
  const int ahead = method.staggers_ranks != 0 ? storage_.ranks().rank() : 0;
  return method.turns[(step + ahead) % method.turn_count];
}

void Stepper::set_step_size(double dt) {
  if (descriptor_.time != nullptr) storage_.scalar(descriptor_.time->step_id) = dt;
  scheduler_.run(std::span(descriptor_.setup, descriptor_.setup_count));
  scheduler_.forget_factors();
}

bool Stepper::take_step(bool is_followed) {
  const Piece& piece = timeline_.piece_of(step_);
  const std::int64_t number = step_ - piece.first_step;
  if (number < start_steps_) return take_start_step(number);
  return take_main_step(is_followed && step_ + 1 < piece.end_step);
}

// A seam stands for this step's last pass and the next step's first. The passes that fill the next
// step's tables must run before it.
bool Stepper::take_main_step(bool is_followed) {
  const PdecTurn& turn = turn_of(*descriptor_.solve, step_, is_at_beginning());
  std::span passes = passes_of(turn);
  if (is_begun_) passes = passes.subspan(turn.update_count + 1);
  const bool is_taken = passes.empty() && is_begun_;
  const bool begins_next = turn.seam != nullptr && is_followed && !passes.empty();
  if (begins_next) passes = passes.first(passes.size() - 1);
  // If the seam held all of this step, its suspicion stands.
  if (!is_taken) is_suspect_ = scheduler_.run(passes);
  if (begins_next) {
    const PdecTurn& next = turn_of(*descriptor_.solve, step_ + 1, false);
    set_clock(static_cast<double>(step_ + 1));
    scheduler_.run(passes_of(next).first(next.update_count));
    is_suspect_ |= scheduler_.run({turn.seam, 1});
  }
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
  const PdecTurn& taken = turn_of(method, turn, false);
  set_clock(static_cast<double>(step));
  scheduler_.run(passes_of(taken));
  move_layers_on(method, taken);
}

// The fields are copied to the main scheme's `prev`, which must lie a whole step back, not a
// substep.
bool Stepper::take_start_step(std::int64_t number) {
  const PdecMethod& method = *descriptor_.start->method;
  if (const std::int32_t* others = descriptor_.solve->other_ids) {
    for (int field = 0; field < descriptor_.field_count; ++field)
      storage_.copy_grid(descriptor_.fields[field].grid_id, others[field]);
  }
  bool is_suspect = false;
  for (std::int64_t substep = 0; substep < substeps_; ++substep) {
    set_clock(static_cast<double>(step_) +
              static_cast<double>(substep) / static_cast<double>(substeps_));
    const PdecTurn& turn = turn_of(method, number * substeps_ + substep, number + substep == 0);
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
  if (descriptor_.time != nullptr) storage_.scalar(descriptor_.now_id) = timeline_.time_at(steps);
}

}  // namespace pdec::runtime
