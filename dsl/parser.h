// Text to syntax. Each function throws an Error at the first mistake.
#pragma once

#include "dsl/source.h"
#include "dsl/syntax.h"

namespace pdec {

syntax::File parse_file(const Source& source);

// "name = expression", as after --set.
syntax::Definition parse_definition(const Source& source);

// As after --sweep.
syntax::Alternatives parse_alternatives(const Source& source);

// What follows the word "solve", as after --solve.
syntax::Solve parse_solve(const Source& source);

syntax::Expression parse_expression(const Source& source);

// "u, v at x = 1", as after :plot.
syntax::Output parse_view(const Source& source);

// The words with which statements begin.
const std::vector<std::string>& keywords();

}  // namespace pdec
