// Each library scheme's order, by refinement. The orders are those of the schemes' papers.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <set>

#include "compiler/driver/convergence.h"
#include "dsl/library.h"
#include "tests/support.h"

namespace pdec {
namespace {

// The parts do not commute, and coefficients and sources change in time. The grid is coarse enough
// for explicit schemes.
constexpr const char* square = R"(
    axis x in [0, 1] nodes 6
    axis y in [0, 1] cells 5
    time t in [0, 1] steps 20
    field u
    initial u = sin(pi*x)*cos(y)
    boundary u = 0
    operator Ax = (1 + y + sin(t)/2)*d(u, x, x)/200
    operator Ay = div((2 - x*y)*d(u, y), y)/200
    let source = cos(3*t + x - y)
)";

const std::string plain = "equation d(u, t) = Ax + Ay + source";
const std::string mixed = plain + " + d(u, x, y)/80";
const std::string regularized = plain + "\nsplit d(u, x, x)/100, d(u, y, y)/100";
const std::string triangular =
    "operator A = Ax + Ay + source\nequation d(u, t) = A\n"
    "split lower(A), upper(A)";
const std::string with_mass =
    "equation d(u - laplace(u)/100, t) = Ax + Ay + source\n"
    "split (1 + dt)*d(u, x, x)/100, (1 + dt)*d(u, y, y)/100";
const std::string wave = "equation d(u, t, t) = 10*(Ax + Ay) + source\ninitial d(u, t) = x*y";
const std::string damped =
    "equation d(u, t, t) + (1 + x + t)*d(u, t) = 10*(Ax + Ay) + source\ninitial d(u, t) = x*y";

struct Claim {
  std::string scheme;
  std::string equation;
  double order;
};

const std::vector<Claim> claims = {
    {"euler()", mixed, 1},
    {"heun()", mixed, 2},
    {"runge_kutta4()", mixed, 4},
    {"theta_method(theta = 0.8)", mixed, 1},
    {"crank_nicolson()", mixed, 2},
    {"backward_euler()", mixed, 1},
    {"tr_bdf2()", mixed, 2},
    {"replicative()", mixed, 1},
    {"replicative_adi(p = 3)", plain, 1},
    {"peaceman_rachford()", plain, 2},
    {"approximate_factorization()", plain, 1},
    {"douglas()", plain, 2},
    {"douglas()", mixed, 1},
    {"general_craig_sneyd(theta = 1, sigma = 1, mu = -1/2)", mixed, 2},
    {"craig_sneyd()", mixed, 2},
    {"modified_craig_sneyd()", mixed, 2},
    {"hundsdorfer_verwer()", mixed, 2},
    {"regularized()", regularized, 1},
    {"factorized()", regularized, 1},
    {"factorized()", triangular, 2},
    {"saulev()", triangular, 1},
    {"saulev() with alternate = true", triangular, 2},
    {"leapfrog()", mixed, 2},
    {"dufort_frankel()", mixed, 2},
    {"weighted3()", mixed, 2},
    {"regularized3()", regularized, 2},
    {"factorized3_forward()", regularized, 2},
    {"factorized3_central()", regularized, 2},
    {"factorized3_second()", regularized, 2},
    {"factorized3_mass()", with_mass, 1},
    {"crank_nicolson()", with_mass, 2},
    {"wave_explicit()", wave, 2},
    {"wave_explicit()", damped, 2},
    {"wave_implicit()", damped, 2},
    {"wave_factorized()", wave, 2},
    {"wave_factorized(keep = 1)", damped, 2},
    {"wave_factorized(keep = 0)", damped, 2},
    {"wave_factorized(keep = -1)", damped, 2},
};

const std::vector<std::string> steady_schemes = {"direct()", "peaceman_rachford_iteration()"};

double observed_order(const std::string& text, Refine refine, int levels) {
  const Compilation compiled = test::compile_text(text);
  const CompiledCode code = compile_in_memory(compiled.plan, Target{host_vector_width()});
  return study_convergence(compiled.program, code, {refine, levels})
      .error_orders.front()
      .maximum.value();
}

TEST(Order, InTimeIsThatOfEachSchemesPaper) {
  for (const auto& [scheme, equation, order] : claims) {
    const std::string text = fmt::format("{}\n{}\nsolve {}", square, equation, scheme);
    EXPECT_NEAR(observed_order(text, Refine::Time, 5), order, 0.1) << scheme << " on " << equation;
  }
}

TEST(Order, OfASteadySchemeIsThatOfItsDifferences) {
  for (const std::string& scheme : steady_schemes) {
    const std::string text = R"(
        axis x in [0, 1] nodes 9
        axis y in [0, 1] nodes 9
        field u
        let w = exp(x)*sin(2*y)
        equation laplace(u) = laplace(w)
        boundary u = w
        exact u = w
        solve )" + scheme;
    EXPECT_NEAR(observed_order(text, Refine::Space, 3), 2, 0.1) << scheme;
  }
}

TEST(Order, IsTestedForEverySchemeOfTheLibrary) {
  std::set<std::string> tested;
  const auto add = [&](const std::string& call) { tested.insert(call.substr(0, call.find('('))); };
  for (const Claim& claim : claims) add(claim.scheme);
  for (const std::string& scheme : steady_schemes) add(scheme);
  for (const auto& [name, scheme] : library_schemes()) EXPECT_TRUE(tested.contains(name)) << name;
}

TEST(Order, InSpaceIsFourForCompactAndFivePointDifferences) {
  for (const char* equation :
       {"d(u + h(x)^2/12*d(u, x, x), t) = d(u, x, x)", "d(u, t) = d(u, x, x, central4)"}) {
    const std::string text = fmt::format(
        "axis x in [0, 2*pi] nodes 8 periodic\ntime t in [0, 1] steps 1000\nfield u\nequation {}\n"
        "initial u = exp(sin(x))\nsolve crank_nicolson()",
        equation);
    EXPECT_NEAR(observed_order(text, Refine::Space, 4), 4, 0.15) << equation;
  }
}

}  // namespace
}  // namespace pdec
