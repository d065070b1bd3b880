// The search for an error that really grows on the grid.
#pragma once

#include "compiler/check/finding.h"
#include "compiler/check/witness/frozen.h"

namespace pdec::check {

// Takes the compiled step on rough data, in which the suspect's wave is strong. It is refuted by a
// witness, supported if nothing gained on the equation, and otherwise unknown.
Finding try_the_step(Operators& whole, const Suspect& suspect);

}  // namespace pdec::check
