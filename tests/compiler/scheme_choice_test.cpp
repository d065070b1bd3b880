// Without `solve`, a problem is split only where a theorem says that this is stable.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support.h"

namespace pdec {
namespace {

struct Problem {
  int axes = 2;
  std::string equation = "d(u, t) = laplace(u)";
  std::string initial = "0";
  std::string boundary = "u = 0";
  double step = 0.01;
};

std::string program_text(const Problem& problem) {
  std::string text;
  for (const char name : std::string_view("xyz").substr(0, problem.axes)) {
    text += fmt::format("axis {} in [0, 1] nodes 11\n", name);
  }
  return text + fmt::format(
                    "time t in [0, 400*{}] steps 400\nfield u\nequation {}\ninitial u = {}\n"
                    "boundary {}\nprint largest = maximum(abs(u))\n",
                    problem.step, problem.equation, problem.initial, problem.boundary);
}

const std::string jump = "if(x > 0.32 and y > 0.42 and z < 0.67, 100, 1)";
const Problem box_with_jump = {
    .axes = 3,
    .equation = fmt::format(
        "d(u, t) = div({0}*d(u, x), x) + div({0}*d(u, y), y) + div({0}*d(u, z), z)", jump),
    .initial = "sin(pi*x)*sin(pi*y)*sin(pi*z)",
    .step = 0.25};

TEST(SchemeChoice, FollowsTheStructure) {
  const std::vector<std::pair<Problem, std::string>> choices = {
      {{}, "douglas()"},
      {{.axes = 3, .equation = "d(u, t) = (1 + x)*d(u, x, x) + d(u, y, y) + d(u, z, z) - u + t"},
       "douglas()"},
      {{.equation = "(1 + x*y)*d(u, t) = div(exp(x*y)*d(u, x), x) + d(u, y, y)"}, "douglas()"},
      {{.boundary = "u = x*t"}, "douglas() with boundaries = corrected"},
      {{.equation = "d(u, t, t) = laplace(u)"}, "wave_factorized()"},
      {{.axes = 1}, "tr_bdf2()"},
      {box_with_jump, "tr_bdf2()"},
      {{.equation = "d(u, t) = exp(x*y)*d(u, x, x) + d(u, y, y)"}, "tr_bdf2()"},
      {{.equation = "d(u, t) = laplace(u) + d(u, x, y)"}, "tr_bdf2()"},
      {{.equation = "d(u, t) = laplace(u) + y*d(u, x)"}, "tr_bdf2()"},
      {{.equation = "d(u, t) = (1 + t)*laplace(u)"}, "tr_bdf2()"},
      {{.equation = "d(u - laplace(u), t) = laplace(u)"}, "tr_bdf2()"},
      {{.equation = "d(u, t) = d(u, x, x) + d(u, y, y)/1000 + 8*u"}, "tr_bdf2()"},
      {{.equation = "d(u, t) = laplace(u) + delta(x, 0.5)"}, "tr_bdf2()"},
      {{.equation = "d(u, t) = laplace(u)\nsplit 2*d(u, x, x), -d(u, x, x)"}, "tr_bdf2()"},
      {{.boundary = "d(u, normal) = -u"}, "douglas()"},
      {{.boundary = "d(u, normal) = u/2"}, "tr_bdf2()"},
      {{.step = 5}, "tr_bdf2()"},
      {{.initial = "1"}, "tr_bdf2()"},
      {{.initial = "max(0, 0.1 - abs(x - 0.5))*y*(1 - y)"}, "tr_bdf2()"},
      {{.boundary = "d(u, normal) = t"}, "tr_bdf2()"},
      {{.equation = "d(u, t, t) = (1 + x*y)*laplace(u)"}, "wave_implicit()"},
      {{.equation = "d(u, t, t) + x*d(u, t) = laplace(u)"}, "wave_implicit()"}};
  for (const auto& [problem, scheme] : choices) {
    EXPECT_EQ(test::compile_text(program_text(problem)).choice.value().text, scheme)
        << program_text(problem);
  }
}

// The true solution has long since decayed.
TEST(SchemeChoice, IsStableWhereDouglasIsNot) {
  const auto largest = [](const std::string& solve) {
    Simulation simulation = test::start(test::compile_text(program_text(box_with_jump) + solve));
    simulation.run_to_end();
    return simulation.results().prints.front().second;
  };
  EXPECT_LT(largest(""), 1e-10);
  EXPECT_GT(largest("solve douglas()"), 1);
}

}  // namespace
}  // namespace pdec
