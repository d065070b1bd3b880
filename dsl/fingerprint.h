// Recognizes algebraic identities without putting expressions in a normal form.
#pragma once

#include <cstdint>

#include "dsl/expr.h"

namespace pdec {

// Equal for expressions that are equal by the rules of +, -, * and /, whatever their parameters,
// coordinates and functions are: `theta*dt/(dt/2)` and `2*theta` have the same.
//
// It is the exact value modulo a prime near 2^61, with a fixed arbitrary residue for each leaf and
// function value. By the Schwartz-Zippel lemma, two different expressions of degree d collide with
// a probability of d/2^61.
std::uint64_t fingerprint(Expr e);

bool is_identically_zero(Expr e);

}  // namespace pdec
