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
  PerField<std::string> fields = {"u"};
  std::vector<std::string> stages;
  std::vector<std::string> arrays;
  std::vector<std::string> recurrences;
  std::vector<std::string> inputs;
};

// Text beyond `limit` bytes is cut and marked: shared subexpressions can make it very long.
std::string to_text(Expr e, const Names& names, std::size_t limit = 2000);

// "F", "F[1]", "M" or "damping"
std::string operator_name(int id);

// "x, y"
std::string to_text(AxisSet axes, const Names& names);
std::string to_text(const std::vector<FieldId>& fields, const Names& names);

}  // namespace pdec
