// The words in which a witness is described. A rate is the logarithm of one step's factor.
#pragma once

#include <cstdint>
#include <string>

#include "compiler/check/witness/state.h"

namespace pdec::check {

// "3.2", "1e+12" or "1e+4000", from its logarithm.
std::string factor_text(double logarithm);

// "is multiplied by 1.128 in each step"
std::string rate_text(double rate, const Subject& subject);

// ", and in 240 steps gains a factor 1e+12", beyond the rate that is `allowed` by the equation.
// It is empty for a steady problem.
std::string gain_text(double rate, double allowed, const Subject& subject, std::int64_t steps);

// "a wave of 2 points along x, largest at x = 0.5,"
std::string error_text(const State& error, const Subject& subject);

}  // namespace pdec::check
