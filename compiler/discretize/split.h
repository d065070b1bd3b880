// From F to its parts, still in the user's notation.
#pragma once

#include <vector>

#include "compiler/discretize/equation.h"

namespace pdec {

// F[0], F[1], ..., with the signs of their upwind differences.
std::vector<Written> split_equation(const Equation& equation, const Program& program);

}  // namespace pdec
