// Expressions as text, close to .pde notation.
#pragma once

#include <string>
#include <vector>

#include "dsl/expr.h"

namespace pdec {

struct Names {
  std::vector<std::string> parameters;
  std::vector<std::string> axes;
  std::string time = "t";
  std::string field = "u";
  std::vector<std::string> stages;
  std::vector<std::string> arrays;
  std::vector<std::string> recurrences;
};

// The `id` of an Apply that stands for the whole of F.
constexpr int whole_operator = -1;

// Text beyond `limit` bytes is cut and marked: shared subexpressions can make it very long.
std::string to_text(Expr e, const Names& names, std::size_t limit = 2000);

// "x, y"
std::string to_text(AxisSet axes, const Names& names);

}  // namespace pdec
