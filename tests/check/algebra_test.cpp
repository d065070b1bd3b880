// The polynomials under the proofs, and `analyze` against published bounds.
#include <gtest/gtest.h>

#include <cmath>

#include "compiler/check/analysis/analysis.h"
#include "compiler/check/proof/bernstein.h"
#include "dsl/library.h"

namespace pdec::check {
namespace {

const Polynomial x = Polynomial::letter(0);
const Polynomial y = Polynomial::letter(1);

TEST(Bernstein, DecidesOnEachSideOfARoot) {
  const Polynomial parabola = (x - 2) * (x - 3);
  EXPECT_TRUE(is_nonnegative_on(parabola, {{0, {0, 2}}}));
  EXPECT_FALSE(is_nonnegative_on(parabola, {{0, {0, 2.000001}}}));
  EXPECT_TRUE(is_nonnegative_on(parabola, {{0, {3, HUGE_VAL}}}));
  EXPECT_FALSE(is_nonnegative_on(parabola, {{0, {0, HUGE_VAL}}}));
}

TEST(Bernstein, FindsANarrowDipInTwoVariables) {
  const Polynomial bowl = (x - 100) * (x - 100) + (y - 0.5) * (y - 0.5);
  const std::map<int, Interval> quadrant = {{0, {0, HUGE_VAL}}, {1, {0, HUGE_VAL}}};
  EXPECT_TRUE(is_nonnegative_on(bowl + 1e-3, quadrant));
  EXPECT_FALSE(is_nonnegative_on(bowl - 1e-3, quadrant));
}

TEST(Polynomial, KeepsTheOrderOfFactorsThatDoNotCommute) {
  const Polynomial commutator = x * y - y * x;
  EXPECT_FALSE(commutator.ordered([](int /*a*/, int /*b*/) { return false; }).is_zero());
  EXPECT_TRUE(commutator.ordered([](int /*a*/, int /*b*/) { return true; }).is_zero());
}

double least_theta(const std::string& scheme, int dimensions) {
  return find_threshold({library_schemes().at(scheme)}, "theta", {dimensions, true}).value;
}

// Table 1 of in 't Hout and Welfert (2008). The cases have its columns for 2 to 5 dimensions.
TEST(Analysis, FindsThePublishedBoundsInManyDimensions) {
  const std::map<std::string, std::vector<double>> table = {
      {"craig_sneyd", {1.005, 1.190, 1.374, 1.559}},
      {"modified_craig_sneyd", {0.860, 0.994, 1.128, 1.262}},
      {"hundsdorfer_verwer", {0.745, 0.860, 0.975, 1.091}}};
  for (const auto& [scheme, bounds] : table) {
    for (int dimensions = 6; dimensions <= 9; ++dimensions) {
      EXPECT_NEAR(least_theta(scheme, dimensions), bounds[dimensions - 6], 5.1e-4)
          << scheme << " " << dimensions;
    }
  }
}

TEST(Analysis, FindsTheNarrowBandOfModesJustBelowABound) {
  SchemeUse scheme{library_schemes().at("modified_craig_sneyd"), {{"theta", 0.859}}};
  EXPECT_TRUE(analyze(scheme, {6, true}).growing);
  scheme.arguments["theta"] = 0.861;
  EXPECT_FALSE(analyze(scheme, {6, true}).growing);
}

}  // namespace
}  // namespace pdec::check
