// Gives each upwind difference the sign that picks its side.
#pragma once

#include "dsl/program.h"

namespace pdec {

bool is_upwind(Expr e);

// An expression whose terms decide sides: the right-hand side of this field's equation.
struct SignSource {
  FieldId field;
  Expr terms;
};

// `e` with more operands on its upwind nodes. The sign comes from the node's total coefficient in
// the first source that has it. With F first, F and all its parts agree.
Expr with_upwind_signs(const Written& e, const std::vector<SignSource>& sources,
                       const Program& program);

}  // namespace pdec
