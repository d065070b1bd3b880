// The scheme for a program without `solve`: of second order, stable at any step, and split only
// where a theorem covers the splitting.
#pragma once

#include <string>

#include "compiler/discretize/system.h"

namespace pdec {

struct SchemeChoice {
  Solve solve;
  std::string text;  // as a `solve` statement would have it
  std::string reason;
};

SchemeChoice choose_scheme(const Program& program, const System& system);

}  // namespace pdec
