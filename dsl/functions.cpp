#include "dsl/functions.h"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/expint.hpp>
#include <cmath>

namespace pdec {
namespace {

template <double (*function)(double)>
double unary(double argument, double /*unused*/) {
  return function(argument);
}

double sign(double x) {
  if (x > 0) return 1;
  return x < 0 ? -1 : x;
}

double expint(double x) {
  if (x > 0) return boost::math::expint(1, x);
  return x == 0 ? HUGE_VAL : NAN;
}

// Unlike fmin and fmax, these do not hide a value that is no number.
double minimum(double a, double b) { return a < b || std::isnan(a) ? a : b; }
double maximum(double a, double b) { return a > b || std::isnan(a) ? a : b; }

constexpr auto functions = std::to_array<FunctionInfo>({
    {Function::Sin, "sin", 1, unary<std::sin>},
    {Function::Cos, "cos", 1, unary<std::cos>},
    {Function::Tan, "tan", 1, unary<std::tan>},
    {Function::Asin, "asin", 1, unary<std::asin>},
    {Function::Acos, "acos", 1, unary<std::acos>},
    {Function::Atan, "atan", 1, unary<std::atan>},
    {Function::Atan2, "atan2", 2, std::atan2},
    {Function::Sinh, "sinh", 1, unary<std::sinh>},
    {Function::Cosh, "cosh", 1, unary<std::cosh>},
    {Function::Tanh, "tanh", 1, unary<std::tanh>},
    {Function::Asinh, "asinh", 1, unary<std::asinh>},
    {Function::Exp, "exp", 1, unary<std::exp>},
    {Function::Log, "log", 1, unary<std::log>},
    {Function::Log10, "log10", 1, unary<std::log10>},
    {Function::Sqrt, "sqrt", 1, unary<std::sqrt>},
    {Function::Abs, "abs", 1, unary<std::fabs>},
    {Function::Sign, "sign", 1, unary<sign>},
    {Function::Floor, "floor", 1, unary<std::floor>},
    {Function::Ceil, "ceil", 1, unary<std::ceil>},
    {Function::Erf, "erf", 1, unary<std::erf>},
    {Function::Erfc, "erfc", 1, unary<std::erfc>},
    {Function::J0, "j0", 1, unary<::j0>},
    {Function::J1, "j1", 1, unary<::j1>},
    {Function::Expint, "expint", 1, unary<expint>},
    {Function::Min, "min", 2, minimum},
    {Function::Max, "max", 2, maximum},
    {Function::Pow, "pow", 2, std::pow},
});

}  // namespace

std::span<const FunctionInfo> all_functions() { return functions; }

const FunctionInfo& info(Function function) {
  return *std::ranges::find(functions, function, &FunctionInfo::function);
}

const FunctionInfo* find_function(std::string_view name) {
  const auto* found = std::ranges::find(functions, name, &FunctionInfo::name);
  // A power is written with its operator.
  return found == functions.end() || found->function == Function::Pow ? nullptr : found;
}

}  // namespace pdec
