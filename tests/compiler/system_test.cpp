// Systems and nonlinear equations against problems that must give the same numbers, and their
// errors.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/property.h"
#include "tests/support.h"

namespace pdec {
namespace {

using test::between;
using testing::AllOf;
using testing::HasSubstr;

std::vector<double> all_unknowns(const Compilation& compiled, int width = host_vector_width(),
                                 int threads = 1) {
  Simulation simulation = test::start(compiled, width, threads);
  simulation.run_to_end();
  std::vector<double> values;
  for (const FieldId field : compiled.program.all_fields()) {
    std::ranges::copy(simulation.solver().unknowns(field), std::back_inserter(values));
  }
  return values;
}

// Coupled along one axis, and each field with ends of its own kind.
std::string random_system(const std::string& more) {
  const int fields = between(2, 4);
  const std::string along = between(0, 1) == 0 ? "x" : "y";
  const bool is_cycle = between(0, 2) == 0;
  const std::string square = between(0, 1) == 0 ? "" : "^2";
  std::string text = "param zero = 0\n";
  for (const std::string axis : {"x", "y"}) {
    text +=
        fmt::format("axis {} in [0, 1] {} {} {}\n", axis, between(0, 2) == 0 ? "cells" : "nodes",
                    between(3, 19), is_cycle && axis == along ? "periodic" : "");
  }
  text += "time t in [0, 0.02] steps 2\nsolve crank_nicolson()\n";
  for (int field = 0; field < fields; ++field) text += fmt::format("field u{}\n", field);
  for (int field = 0; field < fields; ++field) {
    text += fmt::format(
        "equation d(u{0}, t) = (2 + x*y)*d(u{0}, {2}, {2}) + d(u{1}{3}, {2}, {2})/8 + 3*u{1}{4}\n"
        "initial u{0} = sin(3*x + {0}*y)\nboundary {5} = x + t\n",
        field, (field + 1) % fields, along, square, more,
        between(0, 1) == 0 ? fmt::format("u{}", field) : fmt::format("d(u{}, normal)", field));
  }
  return text;
}

// A term that couples two axes, times a parameter that is zero, sends a stage to the sparse solver.
TEST(BlockSweeps, AgreeWithASparseSolve) {
  const auto property = [] {
    const std::string text = random_system(" + MORE");
    RC_LOG() << text;
    const Compilation swept = test::compile_text("let MORE = 0\n" + text);
    std::string with_mixed_term = text;
    with_mixed_term.insert(text.find("equation"), "let MORE = zero*d(u0, x, y)\n");
    const Compilation sparse = test::compile_text(with_mixed_term);
    RC_ASSERT(swept.plan.services.empty() && !sparse.plan.services.empty());
    RC_ASSERT(testing::Value(all_unknowns(swept, 1 << between(1, 3), between(1, 3)),
                             testing::Pointwise(testing::DoubleNear(1e-10), all_unknowns(sparse))));
  };
  test::check_property(property, 1, 10);
}

// The sum and the difference of two heat equations' solutions solve this system, on the faces too.
TEST(CorrectedBoundaries, AreTheSameForASystemAsForItsModes) {
  const std::string grid =
      "axis x in [0, 1] nodes 8\naxis y in [0, 1] nodes 7\ntime t in [0, 0.2] steps 4\nfield u, v\n"
      "let p = sin(2*x + 3*y + 7*t)\nlet q = cos(x - 2*y + 5*t)\n"
      "solve peaceman_rachford() with boundaries = corrected\n";
  const std::vector<double> modes = all_unknowns(
      test::compile_text(grid + "equation d(u, t) = 3*laplace(u)\nequation d(v, t) = laplace(v)\n"
                                "initial u = p\ninitial v = q\nboundary u = p\nboundary v = q"));
  const std::vector<double> coupled =
      all_unknowns(test::compile_text(
          grid + "equation d(u, t) = laplace(2*u + v)\nequation d(v, t) = laplace(u + 2*v)\n"
                 "initial u = p + q\ninitial v = p - q\nboundary u = p + q\nboundary v = p - q"));
  const std::size_t half = modes.size() / 2;
  for (std::size_t point = 0; point < half; ++point) {
    EXPECT_NEAR(coupled[point], modes[point] + modes[half + point], 1e-12);
    EXPECT_NEAR(coupled[half + point], modes[point] - modes[half + point], 1e-12);
  }
}

// With u near 2, `max(u, 0)` is u, but it takes the nonlinear road.
TEST(CorrectedBoundaries, ReachIntoNonlinearTerms) {
  const auto solution = [](const std::string& value, const std::string& options) {
    return all_unknowns(test::compile_text(fmt::format(
        "axis x in [0, 1] nodes 8\naxis y in [0, 1] nodes 7\ntime t in [0, 0.2] steps 4\nfield u\n"
        "equation d(u, t) = laplace({})\ninitial u = 2 + sin(2*x + 3*y)\n"
        "boundary u = 2 + sin(2*x + 3*y + 7*t)\nsolve douglas() with boundaries = {}",
        value, options)));
  };
  const auto is_linear_one =
      testing::Pointwise(testing::DoubleNear(1e-11), solution("u", "corrected"));
  EXPECT_THAT(solution("max(u, 0)", "corrected"), is_linear_one);
  EXPECT_THAT(solution("max(u, 0)", "corrected, iterations = 1"), is_linear_one);
  EXPECT_THAT(solution("max(u, 0)", "plain"), testing::Not(is_linear_one));
}

std::string error_with(const std::string& statements) {
  return test::error_of(
      "axis x in [0, 1] nodes 9\ntime t in [0, 1] steps 10\nfield u, v\n"
      "initial u = 1\ninitial v = 1\nboundary u = 0\n" +
      statements);
}

TEST(Systems, MistakesAreNamed) {
  const std::string plain = "equation d(u, t) = v\nequation d(v, t) = u\n";
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"equation d(u, t) = v", "'v' has no equation"},
      {"equation d(u, t) = v\nequation d(u, t) = u", "'u' already has an equation"},
      {"equation d(u, t) = v\nequation v = u", "has no time derivative"},
      {"equation d(u, t) = v\nequation d(v, t, t) = u", "of second order in time, but that of 'u'"},
      {"equation d(u, t) = (u, v)\nequation d(v, t) = u", "an equation cannot hold a tuple"},
      {"equation d(u^2, t) = v\nequation d(v, t) = u", "a mass operator must be linear"},
      {"equation d(u, t)^2 = v\nequation d(v, t) = u", "linear in time derivatives"},
      {"equation d(u, t) = u\nequation d(v, t) = v*d(v, x)",
       "'v' has no boundary condition at x = min"},
      {"equation d(u, t) = lower(u*v)\nequation d(v, t) = u", "are for linear operators"},
      {plain + "split u + v", "holds several fields"},
      {plain + "split (u, v, 0)", "has 3 members, but the program has 2 fields"},
      {plain + "split (u, v) + u", "only to another tuple"},
      {plain + "print a = integral((u, v))", "'integral' cannot hold a tuple"},
      {plain + "boundary u = v\nboundary v = u", "do not determine 'u'"},
      {plain + "boundary d(u, x)^2 = 1", "must be linear in the derivative"},
      {plain + "solve douglas() with lines = partition(0)", "blocks must be at least 1"},
      {plain + "solve douglas() with lines = partition", "its values are exact, thomas"},
      {plain + "solve douglas() with lines = explicit_implicit(1.5)", "must be a whole number"},
      {plain + "solve douglas() with iterations = 0", "iterations must be at least 1"},
      {"equation d(u, t) = u*v\nequation d(v, t) = u\nsolve factorized()",
       "give 'sigma' yourself"}};
  for (const auto& [statements, message] : mistakes) {
    EXPECT_THAT(error_with(statements), HasSubstr(message)) << statements;
  }
}

// v - 1 = dt*30*v^2 has no real root.
TEST(Iterations, AFailureNamesTheStepTheResidualAndAMend) {
  const std::string blow_up =
      "equation d(u, t) = 0\nequation d(v, t) = 30*v^2\nsolve backward_euler()";
  EXPECT_THAT(error_with(blow_up),
              AllOf(HasSubstr("does not converge in 50"), HasSubstr("the residual is"),
                    HasSubstr("'v' still changes"), HasSubstr("in step 1"),
                    HasSubstr("take more steps, or try 'with linearize = picard'")));
  EXPECT_THAT(error_with(blow_up + " with linearize = picard"),
              AllOf(HasSubstr("Picard's iteration"), HasSubstr("'v' is not finite"),
                    HasSubstr("the last residual was"), HasSubstr("take more steps")));
}

}  // namespace
}  // namespace pdec
