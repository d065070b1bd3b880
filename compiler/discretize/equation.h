// A field's equation, solved for its highest time derivative: M u' = F, M u'' + C u' = F, or 0 = F.
#pragma once

#include <optional>

#include "dsl/program.h"

namespace pdec {

// All operators are still in the user's notation, applied to the field.
struct Equation {
  int time_order = 1;  // 0: steady
  Expr capacity = 1;   // the factor of the time derivative, by which all else has been divided
  Expr right_side;     // F
  std::optional<Expr> mass;
  std::optional<Expr> damping;
  // Of a steady equation: F is this or its negative, whichever has a negative diagonal. Upwind
  // differences are left out, since they have one either way.
  std::optional<Expr> sign_test;
};

// All have the same order in time.
PerField<Equation> solve_equations(const Program& program);

}  // namespace pdec
