// Errors to try a step on.
#pragma once

#include "compiler/check/witness/frozen.h"
#include "compiler/check/witness/state.h"

namespace pdec::check {

// Noise, in which every mode has a share, and a packet of the suspect's wave around its point.
State rough_data(Operators& whole, const Suspect& suspect);

}  // namespace pdec::check
