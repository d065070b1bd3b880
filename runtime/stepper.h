// Takes steps in time: which kernels each one runs, and how the layers and the clock move on.
#pragma once

#include "runtime/scheduler.h"
#include "runtime/timeline.h"

namespace pdec::runtime {

class Stepper {
 public:
  // It sets the clock to the start.
  Stepper(Storage& storage, Scheduler& scheduler);

  const Timeline& timeline() const { return timeline_; }

  // Of a steady problem: the most that it may take.
  std::int64_t step_count() const { return timeline_.step_count(); }
  std::int64_t steps_taken() const { return step_; }

  // If another step is sure to follow, this one may begin it. Returns whether the field may hold a
  // value that is not finite.
  bool take_step(bool is_followed);

  // Sets the count and the clock, but no field. `origin` is the step at which the scheme last
  // began.
  void go_to(std::int64_t step, std::int64_t origin);
  std::int64_t origin() const { return origin_; }
  // Whether the scheme begins with the next step. A wave's other layer is then its velocity.
  bool is_at_beginning() const {
    return step_ == origin_ || step_ == timeline_.piece_of(step_).first_step;
  }

  // Tables and factors are made anew.
  void set_step_size(double dt);

  // Takes a step that is neither a `first` nor a `start`, at the time of step number `step`, and
  // does not count it. Of the scheme's alternating forms, it takes that of step number `turn`.
  void take_repeated_step(std::int64_t step, std::int64_t turn);

 private:
  const PdecTurn& turn_of(const PdecMethod& method, std::int64_t step, bool is_first) const;
  bool take_main_step(bool is_followed);
  bool take_start_step(std::int64_t number);
  void move_layers_on(const PdecMethod& method, const PdecTurn& turn);
  void set_clock(double steps);

  Storage& storage_;
  Scheduler& scheduler_;
  const PdecDescriptor& descriptor_;
  Timeline timeline_;
  std::int64_t start_steps_ = 0;
  std::int64_t substeps_ = 1;
  std::int64_t step_ = 0;
  std::int64_t origin_ = 0;  // a step that is the scheme's `first`, as those after events are
  bool is_begun_ = false;    // the seam of the step before has run the next step's first pass
  bool is_suspect_ = false;
};

}  // namespace pdec::runtime
