// Recognizes algebraic identities without putting expressions in a normal form.
#pragma once

#include "dsl/expr.h"

namespace pdec {

// True if `e` is zero by the rules of +, -, * and /, whatever its parameters, coordinates and
// functions are: `theta*dt/(dt/2) - 2*theta` is.
//
// It evaluates `e` exactly, modulo a prime near 2^61, with a fixed arbitrary residue for each leaf
// and function value. By the Schwartz-Zippel lemma, an expression of degree d that is not zero is
// taken for zero with a probability of d/2^61.
bool is_identically_zero(Expr e);

}  // namespace pdec
