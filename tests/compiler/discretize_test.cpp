#include <gmock/gmock.h>

#include "tests/support.h"

namespace pdec {
namespace {

using testing::ElementsAre;

std::vector<std::string> parts_of(const std::string& equation, const std::string& split = "") {
  const Compilation compiled = test::compile_text(
      "param a = 0\naxis x in [0, 1] nodes 5\naxis y in [0, 1] nodes 5\naxis z in [0, 1] nodes 5\n"
      "time t in [0, 1] steps 1\nfield u\ninitial u = 0\nboundary u = 0\nsolve euler()\n"
      "equation " +
      equation + "\n" + split);
  std::vector<std::string> parts;
  parts.reserve(compiled.system.operators.size());
  for (const auto& [id, part] : compiled.system.operators) {
    parts.push_back(to_text(part.front().written, compiled.program.names()));
  }
  return parts;
}

TEST(DefaultSplit, GivesEachAxisWithTermsAPart) {
  EXPECT_THAT(parts_of("d(u, t) = d(u, z, z) + d(u, x, z) + d(u, x)"),
              ElementsAre("d(u, x, z)", "d(u, x)", "d(u, z, z)"));
}

TEST(DefaultSplit, SharesTheReactionAndGivesTheSourceToTheFirstPart) {
  EXPECT_THAT(parts_of("d(u, t) = d(u, x) + d(u, y) + x*u + t"),
              ElementsAre("0", "d(u, x) + x/2*u + t", "d(u, y) + x/2*u"));
}

TEST(DefaultSplit, MultipliesOutThroughDivButNotThroughFunctions) {
  EXPECT_THAT(parts_of("d(u, t) = div(d(u, x) + y*d(u, y), x)"),
              ElementsAre("div(y*d(u, y), x)", "div(d(u, x), x)"));
  EXPECT_THAT(parts_of("d(u, t) = if(x, d(u, x) + d(u, y), 0)"),
              ElementsAre("if(x, d(u, x) + d(u, y), 0)", "0"));
}

TEST(DefaultSplit, FollowsTheTextWhateverTheValues) {
  EXPECT_EQ(parts_of("d(u, t) = d(u, x) + a*d(u, y) + 0*d(u, z)").size(), 4);
}

TEST(ExplicitSplit, LeavesTheRestInTheExplicitPart) {
  EXPECT_THAT(parts_of("d(u, t) = d(u, x, x)", "split 3*d(u, x, x)"),
              ElementsAre("-2*d(u, x, x)", "3*d(u, x, x)"));
}

}  // namespace
}  // namespace pdec
