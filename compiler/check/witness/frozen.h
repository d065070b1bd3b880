// Von Neumann's test with the coefficients frozen point by point. It is only a necessary test, and
// near an end not even that: it proves nothing and refutes nothing, but says where to look.
#pragma once

#include <vector>

#include "compiler/check/grid/local_stencil.h"

namespace pdec::check {

// The wave that gains most on the equation, and the point and time at which it does.
struct Suspect {
  // The logarithm of what it gains on the equation in a step.
  double excess = -HUGE_VAL;
  double allowance = 0;  // and that of the equation's own growth
  runtime::Point point{};
  Wave wave{};
  double step = 0;   // at which the coefficients were frozen
  double onset = 0;  // the first such step at which any wave gained

  // Whether there is no growth to speak of, in a run of so many steps.
  bool is_harmless(std::int64_t steps) const;
};

class FrozenTest {
 public:
  FrozenTest(Operators& operators, Effort effort);

  // False if the coefficients are no numbers at every point that was tried.
  bool has_points() const { return !samples_.empty(); }
  Suspect worst(const LinearStep& cycle, double dt) const;

  // The step size at which dt*F is about 1, or dt^2*F for waves.
  double natural_step() const;
  // Whether some wave gains at all step sizes, however small.
  bool fails_at_all_steps(const LinearStep& cycle) const;
  // The lowest real part of a factor, for the finest wave along one axis.
  double lowest_finest_factor(const LinearStep& step, double dt) const;

 private:
  struct Sample {
    runtime::Point point;
    double step;
    Wave wave;
    Symbols symbols;
    double allowance;  // the rate at which the equation grows at this point
  };

  void add_point(const LocalStencil& stencil, const runtime::Point& point, double step,
                 AxisSet near_ends, const std::vector<Wave>& waves);

  const Subject& subject_;
  std::vector<Sample> samples_;
  std::vector<runtime::Range> inner_points_;  // the samples of each point that no end is near
  double largest_symbol_ = 0;
};

}  // namespace pdec::check
