// A small error in the solution, carried along by the compiled step itself. So it feels all that a
// run does: the ends, approximate solves and unfinished iterations.
#pragma once

#include <cstdint>

#include "compiler/check/witness/state.h"
#include "runtime/rehearsal.h"

namespace pdec::check {

// Its members may throw a runtime::Failure.
class Disturbance {
 public:
  explicit Disturbance(const Subject& subject);

  enum class Clock {
    Stopped,  // the same step again and again; a nonlinear one is linearized at the start values
    Running,  // as in the run; for a nonlinear problem, that must be from its first step
  };
  void begin(State error, std::int64_t step, Clock clock);

  // Gives the logarithm of the factor by which the error grew: infinite if it overflowed or
  // vanished.
  double advance(std::int64_t steps);

  const State& error() const { return error_; }  // its largest value is 1 in size
  std::int64_t step() const { return step_; }

 private:
  State stepped(const State& state);
  void take_nonlinear_step();
  void tick();
  double normalize();

  const Subject& subject_;
  runtime::Rehearsal rehearsal_;
  State start_values_;
  State solution_;  // about which a nonlinear step is linearized
  State image_;     // and what the step makes of it
  State error_;
  Clock clock_ = Clock::Stopped;
  std::int64_t step_ = 0;
  std::int64_t turn_ = 0;
};

}  // namespace pdec::check
