// A step with its stages eliminated: L next = P u + Q prev.
//
// The papers' forms follow from it. With X = L - P - Q,
//   two layers:    B (next - u)/dt + A u = 0                         has B = L and dt A = X;
//   three layers:  B (next - prev)/(2 dt) + R (next - 2u + prev) + A u = 0
//                                                  has B/dt = L + Q, 2 R = L - Q and A = X.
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

// The operators must be constant in time. Nothing if a stage cannot be eliminated, because its
// matrix does not commute with what is applied to it later.
std::optional<CanonicalForm> eliminate_stages(
    const LinearStep& step, const Alphabet& alphabet,
    const std::function<bool(const OperatorSum&, const OperatorSum&)>& commute);

}  // namespace pdec::check
