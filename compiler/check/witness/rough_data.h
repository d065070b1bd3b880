// Errors to try a step on, and words for those that it leaves.
#pragma once

#include <string>

#include "compiler/check/witness/disturbance.h"
#include "compiler/check/witness/frozen.h"

namespace pdec::check {

// Noise, in which every mode has a share, and a packet of the suspect's wave around its point.
State rough_data(Operators& whole, const Suspect& suspect);

// "a wave of 2 points along x, largest at x = 0.5,"
std::string error_text(const State& error, const Subject& subject);

}  // namespace pdec::check
