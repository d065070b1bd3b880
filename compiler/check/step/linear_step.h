// A step's stages as linear equations with numbers for weights. Names are gone, and so is the way
// in which a stage was written; all that the checker says of a scheme comes from this form.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "compiler/check/step/polynomial.h"
#include "compiler/scheme/step.h"

namespace pdec::check {

// A term's `op` if it applies no operator, and its `stage` if it is applied to none.
constexpr int identity = -9;
constexpr int source = -1;

// weight * operator(t + when*dt) * stage. A part is A[j] = -F[j], and its source is a term apart.
template <typename Weight>
struct TermOf {
  int op = identity;
  double when = 0;  // no number if the time is not of that form
  int stage = source;
  Weight weight;
};

template <typename Weight>
struct StepOf {
  // By stage: terms that add up to zero. The given stages have none, and nor do those left out.
  // Only an inner stage (see Stage::solved_with) has terms in a later one.
  std::vector<std::vector<TermOf<Weight>>> equations;
  int next = 0;
  int next_prev = current_layer;  // what the following step knows as `prev`
  int length = 1;                 // in steps

  bool has_prev() const {
    for (const auto& equation : equations) {
      for (const TermOf<Weight>& term : equation) {
        if (term.stage == other_layer) return true;
      }
    }
    return false;
  }
};

using LinearStep = StepOf<Polynomial>;  // the weights hold dt, and no letters
using NumericStep = StepOf<double>;

// Whether it is `norm` or `maxdiag` of an operator, which grow as the grid is refined.
bool is_operator_size(Expr e);

// `settle` must leave only numbers, t and dt in an expression. Nothing if a weight is then no
// polynomial in dt and 1/dt.
std::optional<LinearStep> read_step(const Step& step, int part_count,
                                    const std::function<Expr(Expr)>& settle);

// Without sources.
NumericStep at_step(const LinearStep& step, double dt);

// One after the other.
LinearStep followed_by(const LinearStep& first, const LinearStep& second);
// Likewise, for one turn or two.
LinearStep cycle_of(const std::vector<LinearStep>& turns);

struct OperatorKinds {
  std::function<bool(int)> is_zero;
  std::function<bool(int)> varies_in_time;
};

// How errors move, which is all that stability is about: without sources, without operators that
// are zero, without the times of those that are constant, and without stages that are only
// abbreviations.
LinearStep for_errors(LinearStep step, const OperatorKinds& kinds);

// Whether dt occurs only in dt*F, or in dt^2*F for `time_order` 2, and in dt*damping. A longer
// step is then the same as larger operators.
bool is_homogeneous(const LinearStep& step, int time_order);

}  // namespace pdec::check
