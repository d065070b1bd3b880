// Exact derivatives.
#pragma once

#include "dsl/expr.h"

namespace pdec {

// The derivative of `e` by `variable`, which is the time or a coordinate. A field follows the
// product and chain rules and leaves `d(u, x)` behind. `e` must hold no Delta and no Measure.
Expr differentiate(Expr e, Expr variable);

// Whether it may jump or bend sharply, as data may.
bool has_kinks(Expr formula);

// The derivative of `e` by one of its pieces: a field, a grid value or a Trial. It does not look
// into a derivative, a shift, a Root or what is Frozen. The infinite slope of a root or a power at
// zero counts as zero, so that a Jacobian is finite wherever its function is.
Expr partial_derivative(Expr e, Expr piece);

}  // namespace pdec
