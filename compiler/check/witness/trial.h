// The search for an error that really grows on the grid.
#pragma once

#include <optional>

#include "compiler/check/finding.h"
#include "compiler/check/grid/modes.h"
#include "compiler/check/witness/frozen.h"

namespace pdec::check {

// Takes the compiled step on rough data, in which the suspect's wave is strong. It is refuted by a
// witness, supported if nothing gained on the equation, and otherwise unknown.
Finding try_the_step(Operators& whole, const Suspect& suspect);

// One of the exact modes that gains more than a factor 2 on the equation in so many steps.
std::optional<Witness> growing_mode(const Subject& subject, const Modes& modes,
                                    const LinearStep& cycle, double dt, std::int64_t steps);

// "3.2", "1e+12" or "1e+4000", from its logarithm.
std::string factor_text(double logarithm);

}  // namespace pdec::check
