// Finds the known value from which a stage is best solved for its change.
#pragma once

#include <optional>

#include "dsl/linear_form.h"

namespace pdec {

// The one known value at which the stage also evaluates its implicit operator, if there is one.
std::optional<Expr> find_base(const LinearForm& equation, Expr unknown);

// Of `F(Y) - 2*F(u) + F(prev)`, it is `2*u - prev`. `residual` is the stage as written.
std::optional<Expr> find_extrapolated_base(Expr residual, Expr unknown);

}  // namespace pdec
