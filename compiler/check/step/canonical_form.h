// A step with its stages eliminated: L next = P u + Q prev.
//
// The forms of the energy theorems follow from it. With X = L - P - Q,
//   two layers:    B (next - u) + X u = 0                              has B = L;
//   three layers:  B (next - prev)/2 + S (next - 2u + prev) + X u = 0  has B = L + Q, 2 S = L - Q.
#pragma once

#include <optional>
#include <vector>

#include "compiler/check/grid/operators.h"
#include "compiler/check/step/linear_step.h"

namespace pdec::check {

// The sum of operators that each letter stands for.
using Alphabet = std::vector<OperatorSum>;

// A letter for each operator of the step, or for each sum of parts that it treats alike.
Alphabet separate_letters(const LinearStep& step);
Alphabet merged_letters(const LinearStep& step);

struct CanonicalForm {
  Alphabet alphabet;
  Polynomial of_next;  // L
  Polynomial of_u;     // P
  Polynomial of_prev;  // Q

  Polynomial steady_operator() const { return of_next - of_u - of_prev; }  // X
};

// Each operator must be one matrix throughout the step. Nothing if a stage cannot be eliminated,
// because its matrix does not commute with what is applied to it later.
std::optional<CanonicalForm> eliminate_stages(
    const LinearStep& step, const Alphabet& alphabet,
    const std::function<bool(const OperatorSum&, const OperatorSum&)>& commute);

}  // namespace pdec::check
