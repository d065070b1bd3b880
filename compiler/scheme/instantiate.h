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

}  // namespace pdec
