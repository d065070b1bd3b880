// Banded, cyclic banded and triangular sweeps against Eigen's sparse solver. A term that couples
// two axes, times a parameter that is zero, sends the same stage to that solver.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "compiler/driver/explain.h"
#include "tests/property.h"
#include "tests/support.h"

namespace pdec {
namespace {

using test::between;

struct Problem {
  std::string grid;
  std::string part;
};

std::string axis_text(int index, int points, bool is_periodic) {
  return fmt::format("axis x{} in [0, 1] {} {} {}\n", index, between(0, 1) == 0 ? "nodes" : "cells",
                     points, is_periodic ? "periodic" : "");
}

std::string random_coefficient() {
  const std::vector<std::string> choices = {"1", "(2 + sin(5*x0))", "(2 + sin(3*x1 + t))",
                                            "(2 + sin(7*x0*x1))"};
  return choices[between(0, 3)];
}

// A cycle may be shorter than its stencil.
Problem random_band() {
  const int count = between(2, 3);
  const int along = between(0, count - 1);
  const bool is_cycle = between(0, 1) == 0;
  Problem problem;
  for (int index = 0; index < count; ++index) {
    problem.grid += axis_text(index, between(is_cycle ? 2 : 3, 19), is_cycle && index == along);
  }
  const std::string x = fmt::format("x{}", along);
  problem.part = fmt::format("{1}*d(u, {0}, {0}, central4) + sin(9*{0})*d(u, {0}, upwind2)", x,
                             random_coefficient());
  if (is_cycle && between(0, 1) == 0) problem.part += fmt::format(" + 5*(u[{}-3] - u)", x);
  return problem;
}

Problem random_triangle() {
  const int count = between(2, 3);
  Problem problem;
  std::vector<std::string> halves;
  for (int index = 0; index < count; ++index) {
    problem.grid += axis_text(index, between(3, 19), false);
    const std::string half = between(0, 1) == 0 ? "lower" : "upper";
    const bool is_mixed = index == 1 && halves.front().starts_with(half);
    halves.push_back(fmt::format("{1}({2}*d(u, x{0}, x{0}{3}){4})", index, half,
                                 random_coefficient(), between(0, 3) == 0 ? ", central4" : "",
                                 is_mixed ? " + d(u, x0, x1)/4" : ""));
  }
  if (count == 3 && between(0, 2) == 0) halves.pop_back();
  problem.part = fmt::to_string(fmt::join(halves, " + "));
  return problem;
}

std::vector<double> solve(const Problem& problem, const std::string& more, bool is_sparse) {
  const std::string text = fmt::format(
      "param zero = 0\n{}time t in [0, 0.01] steps 3\nfield u\nequation d(u, t) = {} + x0{}\n"
      "initial u = sin(37*x0 + 48*x1)\nboundary u = x0 + t\nsolve backward_euler()\n",
      problem.grid, problem.part, more);
  RC_LOG() << text;
  const Compilation compiled = test::compile_text(text);
  RC_ASSERT(compiled.plan.services.empty() != is_sparse);
  Simulation simulation = test::start(compiled, 1 << between(1, 3), between(1, 3));
  simulation.run_to_end();
  return simulation.solver().unknowns();
}

void check_against_sparse(const Problem& problem) {
  const std::vector<double> swept = solve(problem, "", false);
  const std::vector<double> wanted = solve(problem, " + zero*d(u, x0, x1)", true);
  RC_ASSERT(testing::Value(swept, testing::Pointwise(testing::DoubleNear(1e-11), wanted)));
}

TEST(BandedSweeps, AgreeWithASparseSolve) {
  test::check_property([] { check_against_sparse(random_band()); }, 1, 25);
}

TEST(TriangularSweeps, AgreeWithASparseSolve) {
  test::check_property([] { check_against_sparse(random_triangle()); }, 1, 25);
}

}  // namespace
}  // namespace pdec
