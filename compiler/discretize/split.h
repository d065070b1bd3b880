// From F to its parts, still in the user's notation.
#pragma once

#include <vector>

#include "compiler/discretize/equation.h"

namespace pdec {

// F, with the signs of its upwind differences. What comes from the equations has no span of its
// own.
Part whole_right_side(const PerField<Equation>& equations, const Program& program);

// F[0], F[1], ..., likewise.
std::vector<Part> split_equations(const PerField<Equation>& equations, const Program& program,
                                  Decider decider);

}  // namespace pdec
