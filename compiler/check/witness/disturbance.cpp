#include "compiler/check/witness/disturbance.h"

#include <algorithm>
#include <cmath>

namespace pdec::check {
namespace {

// A linear step is affine. On values this large, its sources and boundary data count for nothing.
constexpr double amplitude = 1e60;

// Beside the solution: small enough to act linearly, and well above an iteration's tolerance.
constexpr double small_share = 1e-6;

}  // namespace

Disturbance::Disturbance(const Subject& subject)
    : subject_(subject),
      rehearsal_(subject.solver),
      start_values_(subject.is_linear() ? State() : rehearsal_.state()) {}

void Disturbance::begin(State error, std::int64_t step, Clock clock) {
  solution_ = start_values_;
  image_.clear();
  error_ = std::move(error);
  clock_ = clock;
  step_ = turn_ = step;
  normalize();
}

double Disturbance::advance(std::int64_t steps) {
  if (subject_.is_linear()) {
    for (double& value : error_) value *= amplitude;
    rehearsal_.set_state(error_);
    for (std::int64_t count = 0; count < steps; ++count, tick()) rehearsal_.take_step(step_, turn_);
    error_ = rehearsal_.state();
    const double gain = normalize() - std::log(amplitude);
    return gain < -std::log(amplitude) / 2 ? -HUGE_VAL : gain;  // what is left is the sources'
  }
  double gain = 0;
  for (std::int64_t count = 0; count < steps && std::isfinite(gain); ++count, tick()) {
    take_nonlinear_step();
    gain += normalize();
  }
  return gain;
}

State Disturbance::stepped(const State& state) {
  rehearsal_.set_state(state);
  rehearsal_.take_step(step_, turn_);
  return rehearsal_.state();
}

void Disturbance::take_nonlinear_step() {
  const bool is_repeated = clock_ == Clock::Stopped && !subject_.program.solve.alternates;
  if (!is_repeated || image_.empty()) image_ = stepped(solution_);
  double scale = largest_size(solution_, subject_);
  if (scale == 0) scale = largest_size(image_, subject_);
  const double size = small_share * (scale > 0 ? scale : 1);
  std::ranges::transform(solution_, error_, error_.begin(),
                         [&](double value, double error) { return value + size * error; });
  std::ranges::transform(
      stepped(error_), image_, error_.begin(),
      [&](double disturbed, double value) { return (disturbed - value) / size; });
  if (clock_ == Clock::Running) solution_ = image_;
}

void Disturbance::tick() {
  ++turn_;
  if (clock_ == Clock::Running) ++step_;
}

double Disturbance::normalize() {
  const double size = largest_size(error_, subject_);
  if (size > 0 && std::isfinite(size)) {
    for (double& value : error_) value /= size;
  }
  return std::log(size);
}

}  // namespace pdec::check
