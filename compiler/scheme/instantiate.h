// From a scheme's text to its stages.
#pragma once

#include "compiler/scheme/step.h"

namespace pdec {

// All that a scheme needs to know of the problem.
struct ProblemShape {
  int time_order = 1;
  int part_count = 1;
  bool has_explicit_part = false;  // whether F[0] holds the field
  bool has_mass = false;
  bool has_damping = false;
};

// The program must name a scheme in its `solve`.
Methods instantiate_schemes(const Program& program, const ProblemShape& problem);

// A scheme outside any program. Its arguments must be numbers.
Method instantiate_alone(const SchemeUse& scheme, const ProblemShape& problem);

// Of the equations that a scheme is for: 0 if they are steady.
int time_order_of(const SchemeDefinition& definition);

}  // namespace pdec
