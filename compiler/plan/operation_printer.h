// Operations as text.
#pragma once

#include <string>

#include "dsl/expr_printer.h"
#include "dsl/linear_form.h"

namespace pdec {

// A side of an operation, with A[j] for a part's weights, b[j] for its source, N[j] for its
// nonlinear terms and J[j] for its linearization. `names` must have the operations as its stages.
std::string operation_text(const LinearForm& side, const Names& names);

}  // namespace pdec
