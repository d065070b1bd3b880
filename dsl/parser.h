// Text to syntax. Each function throws an Error at the first mistake.
#pragma once

#include "dsl/source.h"
#include "dsl/syntax.h"

namespace pdec {

syntax::File parse_file(const Source& source);

// "name = expression", as after --set.
syntax::Definition parse_definition(const Source& source);

// What follows the word "solve", as after --solve.
syntax::Solve parse_solve(const Source& source);

}  // namespace pdec
