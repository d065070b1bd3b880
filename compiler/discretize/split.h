// From the equation to F and its parts, still in the user's notation.
#pragma once

#include <vector>

#include "dsl/program.h"

namespace pdec {

struct Splitting {
  Expr right_side;             // F, of u' = F, as written
  std::vector<Written> parts;  // F[0], F[1], ..., with the signs of their upwind differences
};

Splitting split_equation(const Program& program);

}  // namespace pdec
