// A step's amplification factor as text, in z0, z1, ..., which are dt times the parts' eigenvalues.
#pragma once

#include <string>

#include "compiler/check/step/linear_step.h"

namespace pdec::check {

// An expression of the language; for three layers, the equation "g^2 = ..." whose roots are the
// factors.
std::string amplification_formula(const LinearStep& step);

}  // namespace pdec::check
