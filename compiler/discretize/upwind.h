// Gives each upwind difference the sign that picks its side.
#pragma once

#include "dsl/program.h"

namespace pdec {

bool is_upwind(Expr e);

// `e` with more operands on its upwind nodes. The sign comes from the node's total coefficient in
// `right_side`, so that F and all its parts agree; a node that F lacks takes it from `e` itself.
Expr with_upwind_signs(const Written& e, Expr right_side, const Program& program);

}  // namespace pdec
