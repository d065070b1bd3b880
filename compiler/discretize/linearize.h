// The matrices with which nonlinear stages are solved.
#pragma once

#include "compiler/discretize/closure.h"

namespace pdec {

// With each grid value as an Iterate.
Expr at_iterate(Expr discrete);

// The derivative by each grid value. Its weights hold Iterates where `stencil` is not linear.
Stencil linearized(const Stencil& stencil);

// The stencil less its linearization, in Iterates. Nothing unless it is linear but for what is
// Frozen.
std::optional<Expr> remainder_of(const Stencil& stencil);

// An expression as the user wrote it, with all Frozen that Picard's method takes from the last
// iterate: of a product, all but the factor with the highest derivative, and other nonlinear terms
// whole.
Expr with_picard_frozen(Expr written);

}  // namespace pdec
