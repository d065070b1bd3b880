// The mathematical functions of the language.
#pragma once

#include <span>
#include <string_view>

namespace pdec {

enum class Function {
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Atan2,
  Sinh,
  Cosh,
  Tanh,
  Asinh,
  Exp,
  Log,
  Log10,
  Sqrt,
  Abs,
  Sign,
  Floor,
  Ceil,
  Erf,
  Erfc,
  J0,
  J1,
  Expint,
  Min,
  Max,
  Pow,
};

struct FunctionInfo {
  Function function;
  std::string_view name;
  int arguments;
  double (*evaluate)(double first, double second);
};

std::span<const FunctionInfo> all_functions();
const FunctionInfo& info(Function function);

// The function that a user calls by this name, or null.
const FunctionInfo* find_function(std::string_view name);

}  // namespace pdec
