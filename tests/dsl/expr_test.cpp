#include <gtest/gtest.h>

#include <cmath>

#include "dsl/calculus.h"
#include "dsl/evaluate.h"
#include "dsl/expr_printer.h"
#include "dsl/fingerprint.h"
#include "dsl/linear_form.h"

namespace pdec {
namespace {

class Symbols : public testing::Test {
 protected:
  double value_at(Expr e, double position) const {
    return evaluate(substitute(e, x, position), {}).value();
  }

  Expr x = coordinate(AxisId(0));
  Expr a = leaf(Op::Parameter, 0);
  Expr u = make(Op::Field, {}, {.domain = AxisSet::first(1)});
};

TEST_F(Symbols, EqualContentIsOneNode) {
  EXPECT_EQ(a * x + 1, a * x + 1);
  EXPECT_NE(a * x, x * a);
  EXPECT_EQ(Expr(NAN), Expr(NAN));
}

TEST_F(Symbols, AFieldIsNeverSimplifiedAway) {
  EXPECT_TRUE((0 * x).is_number(0));
  EXPECT_TRUE((0 * u)->has_field);
}

TEST_F(Symbols, FingerprintsSeeIdentities) {
  EXPECT_TRUE(is_identically_zero((x + a) * (x - a) - (x * x - a * a)));
  EXPECT_TRUE(is_identically_zero(a * x / (x / 2) - 2 * a));
  EXPECT_FALSE(is_identically_zero(call(Function::Max, a, 1e9) - 1e9));
  EXPECT_FALSE(is_identically_zero(a * (1 + 0x1p-52) - a));
  EXPECT_FALSE(is_identically_zero(a * 0x1p61 - a));
}

TEST_F(Symbols, LinearFormsKeepNonlinearPiecesWhole) {
  const LinearForm form = linear_form((a * u - x) / 2 + u * u);
  EXPECT_EQ(form.coefficient(u), a / 2);
  EXPECT_EQ(form.constant(), -x / 2);
  EXPECT_TRUE(form.has(u * u));
}

TEST_F(Symbols, EveryDerivativeMatchesADifferenceQuotient) {
  constexpr double at = 0.37;
  constexpr double h = 1e-6;
  for (const FunctionInfo& function : all_functions()) {
    const Expr f = function.arguments == 1 ? call(function.function, x)
                                           : call(function.function, x, 1 - x * x);
    const double quotient = (value_at(f, at + h) - value_at(f, at - h)) / (2 * h);
    EXPECT_NEAR(value_at(differentiate(f, x), at), quotient, 1e-8) << function.name;
  }
}

TEST_F(Symbols, HigherDerivativesAreRightAtTheOrigin) {
  const auto derivative = [&](Expr e, int order) {
    for (int count = 0; count < order; ++count) e = differentiate(e, x);
    return value_at(e, 0);
  };
  // (1 + x)^x = 1 + x^2 + ..., and j0(x) = 1 - x^2/4 + x^4/64 - ...
  EXPECT_DOUBLE_EQ(derivative(call(Function::Pow, 1 + x, x), 2), 2);
  EXPECT_DOUBLE_EQ(derivative(call(Function::J0, x), 4), 24.0 / 64);
}

TEST_F(Symbols, PrintsOnlyTheBracketsThatAreNeeded) {
  const Names names{.parameters = {"a"}, .axes = {"x"}};
  EXPECT_EQ(to_text(a - (x + 1) / (a * x), names), "a - (x + 1)/(a*x)");
  EXPECT_EQ(to_text(call(Function::Pow, -x, 2), names), "(-x)^2");
}

}  // namespace
}  // namespace pdec
