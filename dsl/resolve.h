// Syntax to Program: imports are read, names are resolved, and statements are checked.
#pragma once

#include <optional>
#include <vector>

#include "dsl/program.h"
#include "dsl/syntax.h"

namespace pdec {

// What the command line puts in the place of the program's own text.
struct Overrides {
  std::vector<syntax::Definition> parameters;
  std::optional<syntax::Solve> solve;
};

Program resolve(const syntax::File& file, const Overrides& overrides = {});

}  // namespace pdec
