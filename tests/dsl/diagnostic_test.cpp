// Programs that are wrong get an error and no number.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support.h"

namespace pdec {
namespace {

using test::error_of;
using testing::HasSubstr;

struct Pieces {
  std::string axis = "axis x in [0, 1] nodes 5";
  std::string time = "time t in [0, 1] steps 2";
  std::string equation = "d(u, t) = d(u, x, x)";
  std::string initial = "x";
  std::string boundary = "u = 0";
  std::string solve = "backward_euler()";
  std::string more;
};

std::string error_in(const Pieces& p) {
  return error_of(
      fmt::format("{}\n{}\nfield u\nequation {}\ninitial u = {}\nboundary {}\n{}\nsolve {}\n",
                  p.axis, p.time, p.equation, p.initial, p.boundary, p.more, p.solve));
}

TEST(Diagnostics, TheUnchangedProgramIsRight) { EXPECT_EQ(error_in({}), "no error"); }

TEST(Diagnostics, MistakesAreNamed) {
  const std::vector<std::pair<Pieces, std::string>> mistakes = {
      {{.axis = "axis x in [1, 0] nodes 5"}, "from a lower to a higher"},
      {{.axis = "axis x in [0, 1] nodes 1e14"}, "GB of memory"},
      {{.axis = "axis x in [0, 1] nodes 5 map 2*x"}, "must keep its ends"},
      {{.axis = "axis x in [0, 1] nodes 5 cluster(0, 0)"}, "must be positive"},
      {{.axis = "axis x nodes [0, 2, 1]"}, "must increase, but 1 follows 2"},
      {{.time = "time t in [0, 1] step 0"}, "step must be positive"},
      {{.axis = "axis x in [0, 1] nodes 1 periodic"}, "at least 2"},
      {{.equation = "d(u, t) = -laplace(laplace(u))"}, "need 'x' to be periodic"},
      {{.equation = "d(u, t) = d(u, x, x) +"}, "this line continues it"},
      {{.solve = "douglas(theta = 0/0)"}, "'theta' of 'douglas' is not finite"},
      {{.more = "param a = 1/0"}, "'a' is not finite"},
      {{.more = "print p = at(u, x = x)"}, "one number as its position on 'x'"},
      {{.equation = "u = d(u, x, x)"}, "no time derivative"},
      {{.equation = "d(u, t) = d(u, x, x, x)"}, "need 'x' to be periodic"},
      {{.equation = "d(u, t) = u[x+2]"}, "needs 'x' to be periodic"},
      {{.equation = "d(u, t) = d(u, x, upwnd)"}, "did you mean 'upwind'?"},
      {{.equation = "d(u, t) = integral(u)"}, "belong in 'print'"},
      {{.equation = "d(u, t) = d(d(u, x, forward), x, forward)", .boundary = "free"},
       "more than one point"},
      {{.initial = "0 < x < 1"}, "join them with 'and'"},
      {{.initial = "u"}, "cannot depend on a field"},
      {{.initial = "sum(j in 1..1e9: x)"}, "more than"},
      {{.boundary = "0*u = 1"}, "says nothing"},
      {{.solve = "general_craig_sneyd(theta = 1)"}, "needs a value for 'sigma'"},
      {{.solve = "s()", .more = "scheme s() { Y = u }"}, "never defines 'next'"},
      {{.solve = "s()", .more = "scheme s() { next - next = u }"}, "does not determine 'next'"},
      {{.solve = "s()", .more = "scheme s() { next = u*F(t, u) }"}, "must be linear"},
      {{.solve = "s()", .more = "scheme s() { next = F[2](t, u) }"}, "no part F[2]"},
      {{.more = "print p = u"}, "varies over the grid"},
      {{.more = "print p = integral(u) every 0"}, "at least 1"},
      {{.more = "let f(a) = a*missing"}, "unknown name 'missing'"}};
  for (const auto& [pieces, message] : mistakes) EXPECT_THAT(error_in(pieces), HasSubstr(message));
}

TEST(Diagnostics, MistakesInSchemesAreNamed) {
  const auto own = [](const std::string& text) {
    return Pieces{.solve = "s()", .more = "scheme s() " + text};
  };
  const std::string wave = "d(u, t, t) + d(u, t) = d(u, x, x)";
  const std::vector<std::pair<Pieces, std::string>> mistakes = {
      {own("{ u = u + dt*F(t, u) }"), "nothing to solve for"},
      {own("{ next = Y + dt*F(t, u) }"), "both 'next' and 'Y'"},
      {own("{ next = prev }"), "has no 'first'"},
      {own("{\nfirst { next = prev }\nnext = prev\n}"), "no 'prev' in a first step"},
      {own("{\nfirst { Y = u }\nnext = prev\n}"), "this first step never defines 'next'"},
      {own("{\nfirst euler()\nfirst heun()\nnext = prev\n}"), "one 'first'"},
      {own("{\nfirst direct()\nnext = prev\n}"), "'s' uses 'direct', which is for steady"},
      {own("{ next = u + dt*velocity }"), "sees 'velocity'"},
      {own("{ next = norm(u)*u }"), "takes F or one of its parts"},
      {{.solve = "dufort_frankel(sigma = norm(F[2]))"}, "no part F[2]"},
      {{.solve = "peaceman_rachford()"}, "'peaceman_rachford' needs k == 2"},
      {{.solve = "wave_explicit()"}, "is for equations of second order in time"},
      {{.equation = wave}, "'backward_euler' is for equations of first order"},
      {{.equation = wave,
        .solve = "s()",
        .more = "scheme s() for d(u, t, t) {\nfirst { next = u }\nnext = prev\n}"},
       "never names 'damping'"},
      {{.solve = "factorized()", .more = "split -u*(x < 0.3)"}, "give 'sigma' yourself"},
      // The regularizer takes constants to zero, and the operator's symmetric part does not.
      {{.axis = "axis x in [0, 1] nodes 32 periodic",
        .equation = "d(u, t) = (2 + sin(2*pi*x))*d(u, x, x)",
        .solve = "factorized()",
        .more = "split d(u, x, x)"},
       "give 'sigma' yourself"},
      {{.more = "start euler() steps 1 substeps 0"}, "substeps must be at least 1"}};
  for (const auto& [pieces, message] : mistakes) EXPECT_THAT(error_in(pieces), HasSubstr(message));
}

TEST(Diagnostics, OperatorsThatHaveNoMeaningAreNamed) {
  const std::string sines = "axis x in [0, 1] nodes 5 spectral";
  const std::vector<std::pair<Pieces, std::string>> mistakes = {
      {{.equation = "d(u, t, t, t) = u"}, "first or second order"},
      {{.equation = "d(t*u, t) = u"}, "product rule"},
      {{.equation = "d(u - d(u, x, x), t) = u", .boundary = "u = t"}, "constant in time"},
      {{.equation = "d(u, t) = d(lower(d(u, x)), x)"}, "cannot stand inside a derivative"},
      {{.more = "initial d(u, t) = 0"}, "takes no start velocity"},
      {{.axis = "axis x in [0, 1] cells 5 spectral"}, "evenly spaced nodes"},
      {{.axis = sines + " galerkin", .initial = "1/abs(x - 0.3)"}, "too rough"},
      {{.axis = sines, .boundary = "u = 1"}, "needs u = 0 at x = min"},
      {{.axis = sines, .equation = "d(u, t) = (1 + x)*d(u, x, x)"}, "constant along it"},
      {{.axis = sines, .equation = "d(u, t) = d(x*d(u, x), x)"}, "has no sine series"}};
  for (const auto& [pieces, message] : mistakes) EXPECT_THAT(error_in(pieces), HasSubstr(message));
}

TEST(Diagnostics, ASteadyProblemSaysWhyItIsNotSolved) {
  const auto steady = [](Pieces pieces) {
    pieces.time = "";
    if (pieces.solve == Pieces().solve) pieces.solve = "direct()";
    return error_in(pieces);
  };
  EXPECT_THAT(steady({.equation = "d(u, x, x) = 1", .boundary = "d(u, x) = 0"}),
              HasSubstr("singular: adding a constant to 'u'"));
  EXPECT_THAT(steady({.equation = "(x - 0.5)*d(u, x, x) = 1"}),
              HasSubstr("singular: its equation says nothing about 'u' at x = 0.5"));
  // The lowest eigenvalue of the second difference on 12 intervals.
  EXPECT_THAT(steady({.axis = "axis x in [0, 1] nodes 13",
                      .equation = "d(u, x, x) + (24*sin(pi/24))^2*u = 1"}),
              HasSubstr("may be an eigenvalue"));
  EXPECT_THAT(steady({.equation = "d(u, x, x) = 1",
                      .solve = "s() with max_steps = 3",
                      .more = "scheme s() for steady { next = u + F(t, u)/100 }"}),
              HasSubstr("does not converge in 3 steps"));
  EXPECT_THAT(steady({.equation = "d(u, x, x) = dt"}), HasSubstr("has no 'dt'"));
}

// With dt = 1/2, each of these stages has a row or a mode with nothing left in it, to rounding.
TEST(Diagnostics, EachSolverNamesAZeroPivot) {
  const std::string ring = "axis x in [0, 1] nodes 11 periodic";
  const std::string plane = "axis x in [0, 1] nodes 5\naxis y in [0, 1] nodes 5";
  const std::vector<Pieces> programs = {
      {.equation = "d(u, t) = 2*u"},
      {.equation = "d(u, t) = 2*u + (x > 0.3)*d(u, x, x, central4)"},
      {.equation = "d(u, t) = d(u, x, x) + (34 + 1e-11)*u"},
      {.axis = ring, .equation = "d(u, t) = 2*u + d(u, x, x, central4)"},
      {.axis = plane, .equation = "d(u, t) = 2*u + laplace(u)", .boundary = "d(u, normal) = 0"},
      {.axis = plane, .equation = "d(u, t) = 2*u + u[x-1] + u[y-1]"},
      {.axis = plane, .equation = "d(u, t) = 2*u + (x > 0.3)*laplace(u)"},
      {.axis = "axis x in [0, 1] nodes 5 periodic spectral",
       .equation = "d(u, t) = 2*u + d(u, x)"}};
  for (const Pieces& pieces : programs) {
    EXPECT_THAT(error_in(pieces), HasSubstr("zero pivot")) << pieces.equation;
  }
}

TEST(Diagnostics, AFailedRunNamesTheStepTheFieldAndThePlace) {
  EXPECT_THAT(error_in({.initial = "1/(x - 0.5)"}),
              HasSubstr("'u' is not finite at step 0 (t = 0), at x = 0.5"));
  EXPECT_THAT(error_in({.equation = "d(u, t) = 1/(x - 0.75)/(1 - t)"}),
              HasSubstr("at step 1 (t = 0.5), at x = 0.75"));
  EXPECT_THAT(error_in({.equation = "d(u, t) = 2*u + 0*d(u, x) + x*d(u, x, forward)*(x > 0.3)"}),
              HasSubstr("zero pivot"));
  EXPECT_THAT(error_in({.more = "print p = log(minimum(u))"}),
              HasSubstr("the print 'p' is not finite"));
}

TEST(Diagnostics, AnEndNeedsAConditionOnlyWhereSomethingReachesAcross) {
  const std::string left = "x = 0: u = 0";
  EXPECT_EQ(error_in({.equation = "d(u, t) = sin(pi*x)*d(u, x, x)", .boundary = left}), "no error");
  EXPECT_EQ(error_in({.equation = "d(u, t) = -div(u, x, upwind)", .boundary = left}), "no error");
  EXPECT_THAT(error_in({.equation = "d(u, t) = div(u, x, upwind)", .boundary = left}),
              HasSubstr("no boundary condition at x = max"));
  EXPECT_THAT(error_in({.equation = "d(u, t) = (t - 0.2)*d(u, x, upwind)", .boundary = left}),
              HasSubstr("across that end, at step 1"));
}

TEST(Diagnostics, RunawaySubstitutionEnds) {
  std::string functions = "let f0(a) = a + x\n";
  for (int level = 1; level <= 60; ++level) {
    functions += fmt::format("let f{0}(a) = f{1}(a) + f{1}(a + 1)\n", level, level - 1);
  }
  EXPECT_THAT(error_in({.more = functions + "let big = f60(1)"}), HasSubstr("grows too large"));
}

}  // namespace
}  // namespace pdec
