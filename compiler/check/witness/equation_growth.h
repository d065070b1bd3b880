// How fast the equation itself makes errors grow, which is not the scheme's fault.
#pragma once

#include <span>

#include "compiler/check/grid/operators.h"

namespace pdec::check {

// Rates for each unit of time, with the coefficients of one moment. Neither is negative.

// A guaranteed bound, which may be far too large, or infinite.
double growth_bound(Operators& whole, double time);

// An estimate of the rightmost exponent, which is close if `mode` is near its eigenvector.
double growth_estimate(Operators& whole, double time, std::span<const double> mode);

}  // namespace pdec::check
