// The ratio of a self-adjoint operator's fastest rate of decay to its slowest, roughly.
#pragma once

#include <optional>

#include "compiler/check/subject.h"

namespace pdec::check {

// The slowest rate is the least Rayleigh quotient of some smooth functions, leaving out one that
// does not decay at all. Nothing if one of them grows.
std::optional<double> stiffness_ratio(const Subject& subject, double fastest);

}  // namespace pdec::check
