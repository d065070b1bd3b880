// Exact derivatives.
#pragma once

#include "dsl/expr.h"

namespace pdec {

// The derivative of `e` by `variable`, which is the time or a coordinate. A field follows the
// product and chain rules and leaves `d(u, x)` behind. `e` must hold no Delta and no Measure.
Expr differentiate(Expr e, Expr variable);

}  // namespace pdec
