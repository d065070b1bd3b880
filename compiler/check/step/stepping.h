// The step that a run repeats, with the values that its parameters have on this grid.
#pragma once

#include <optional>
#include <vector>

#include "compiler/check/step/linear_step.h"
#include "compiler/check/subject.h"

namespace pdec::check {

struct Stepping {
  std::vector<LinearStep> turns;  // two if the parts alternate
  LinearStep cycle;               // all turns, one after the other
  // False if dt also stands in an operator, or in a weight that is no polynomial in it. Then
  // nothing can be said of any step size but the run's own.
  bool suits_any_step = true;

  // The times, in steps, at which a step evaluates an operator.
  std::vector<double> moments() const;
  // Whether `next` is the same whatever `u` was, as in a direct solve.
  bool forgets_its_start() const;
};

constexpr const char* unreadable_weights =
    "a weight of the scheme depends on time, or is no number";

// Both give nothing if the weights cannot be read.
std::optional<Stepping> stepping_of(const Subject& subject, const Method& method);
std::optional<LinearStep> read_step(const Subject& subject, const Step& step);

}  // namespace pdec::check
