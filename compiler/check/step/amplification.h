// What a step does to one mode, found by putting the operators' symbols through its stages.
#pragma once

#include <vector>

#include "compiler/check/step/dense.h"
#include "compiler/check/step/linear_step.h"
#include "compiler/check/step/open_stages.h"

namespace pdec::check {

// A double root is found only to the square root of the rounding error.
constexpr double root_error = 1e-7;

// A stage is of_u*u + of_prev*prev.
template <typename Value>
struct Factors {
  Value of_u;
  Value of_prev;
};

// Fills in the factors of every stage. `symbol(op)` is a number or a matrix, as `one` is.
// `see_pivot(stage, own)` is shown what each stage is divided by.
template <typename Value, typename Symbol, typename Pivot>
void put_through(const NumericStep& step, const Symbol& symbol, const Value& one,
                 std::vector<Factors<Value>>& stages, const Pivot& see_pivot) {
  OpenStages<Value> open;
  const Value zero = 0.0 * one;
  stages.assign(step.equations.size(), {zero, zero});
  stages[current_layer].of_u = stages[other_layer].of_prev = one;
  for (int stage = given_stages; stage < std::ssize(stages); ++stage) {
    if (step.equations[stage].empty()) continue;
    Value own = zero;
    Factors<Value> known{zero, zero};
    for (const TermOf<double>& term : step.equations[stage]) {
      const Value applied = term.weight * (term.op == identity ? one : symbol(term.op));
      if (term.stage == stage) {
        own += -1.0 * applied;
        continue;
      }
      open.take(stage, term.stage, applied, own);
      known.of_u += applied * stages[term.stage].of_u;
      known.of_prev += applied * stages[term.stage].of_prev;
    }
    see_pivot(stage, own);
    open.divide(stage, own);
    stages[stage] = {solved(own, known.of_u), solved(own, known.of_prev)};
  }
}

template <typename Value, typename Symbol>
void put_through(const NumericStep& step, const Symbol& symbol, const Value& one,
                 std::vector<Factors<Value>>& stages) {
  put_through(step, symbol, one, stages, [](int /*stage*/, const Value& /*own*/) {});
}

// The operators as they act on one mode: a matrix over the fields for each.
class Symbols {
 public:
  Symbols(int part_count, int field_count);

  int field_count() const { return field_count_; }
  Complex& entry(int op, int row, int column) { return entries_[index_of(op, row, column)]; }
  Complex scalar(int op) const { return entries_[index_of(op, 0, 0)]; }  // of a single field
  Dense matrix(int op) const;
  Dense whole() const;  // A

  // The largest real part of the mode's exponents under the equation itself.
  double growth(int time_order) const;

 private:
  int index_of(int op, int row, int column) const {
    return ((op - damping_operator) * field_count_ + row) * field_count_ + column;
  }

  int part_count_;
  int field_count_;
  std::vector<Complex> entries_;
};

// The step's matrix over the fields of both layers, or of one if it has no `prev`.
Dense amplification_matrix(const NumericStep& step, const Symbols& symbols);
// Its eigenvalues.
std::vector<Complex> amplification_factors(const NumericStep& step, const Symbols& symbols);

// The logarithm of the largest of them in size, for each step that this one is long. It is
// infinite if a stage's matrix is singular.
double growth_per_step(const NumericStep& step, const Symbols& symbols);

}  // namespace pdec::check
