// The verdicts on stability: a proof if there is one, and else a search for a witness.
#pragma once

#include <optional>

#include "compiler/check/examination.h"

namespace pdec::check {

struct Stability {
  Finding finding;
  Finding failed_proof;  // the theorem that came furthest, if none applies
};

// Of the run as it stands.
Stability stability(Examination& examination);

// On this grid, at every step size.
Finding unconditional_stability(Examination& examination, const Finding& stable);

// The step up to which stability is proved; 0 if none will do. Nothing if no limit is known.
std::optional<double> largest_stable_step(Examination& examination);

// The step up to which the test with frozen coefficients passes.
std::optional<double> largest_plausible_step(Examination& examination);

}  // namespace pdec::check
