#include "dsl/parser.h"

#include <gmock/gmock.h>

#include "dsl/diagnostic.h"

namespace pdec {
namespace {

using testing::HasSubstr;

syntax::File parse(const std::string& text) { return parse_file(make_source("test.pde", text)); }

template <typename Kind>
Kind only(const std::string& text) {
  return std::get<Kind>(parse(text).statements.at(0));
}

std::string syntax_error(const std::string& text) {
  try {
    parse(text);
  } catch (const Error& error) {
    return error.render();
  }
  return "no error";
}

TEST(Parser, TakesEveryStatementOfTheLanguage) {
  const std::vector<std::string> statements = {
      "axis r cells \"faces.csv\" spherical",
      "axis x in [0, 1] nodes n + 1 spectral galerkin",
      "field u, v",
      "data c(x, y) = \"c.npy\"",
      "table vol(s, t) = \"vol #1.csv\"",
      "initial d(u, t) = 0",
      "split (d(u, x, x), d(v, x, x)), lower(A)",
      "boundary where x^2 + y^2 > 1: u = 0",
      "boundary y = 0 where x < 0.5: u = 1",
      "boundary v = 0: free u",
      "solve douglas(theta = 1) with lines = explicit_implicit(every = 4), alternate = true",
      "start backward_euler() steps 2 substeps 2",
      "constraint u >= max(K - s, 0)",
      "event t = 0.4, 0.8: u = at(u, s = s - D)",
      "assert order >= 2",
      "save u, v at z = 0 to \"f.npz\" every n",
      "plot u to \"f.png\"",
      "scheme s(a, b = 1) for d(u, t, t) { first { next = u }\n next = 2*u - prev }",
      "scheme s() for steady {\n needs k == 2\n first euler()\n 0 = F[1](t, next)\n}"};
  for (const std::string& statement : statements) {
    EXPECT_EQ(parse(statement + "\nfield w").statements.size(), 2) << statement;
  }
}

TEST(Parser, TellsAnEndFromACondition) {
  EXPECT_FALSE(only<syntax::Boundary>("boundary u = 0").end);
  EXPECT_TRUE(only<syntax::Boundary>("boundary x = 0: u = 0").end);
  EXPECT_FALSE(only<syntax::Boundary>("boundary x = 0: free").condition);
  EXPECT_TRUE(only<syntax::Boundary>("boundary x = 0: free = 1").condition);
}

TEST(Parser, ReadsNumbersBesideNamesAndRanges) {
  EXPECT_EQ(only<syntax::Let>("let a = 2.5E-3").value.number, 0.0025);
  EXPECT_EQ(only<syntax::Let>("let a = .5").value.number, 0.5);
  EXPECT_TRUE(only<syntax::Let>("let a = inflow").value.is_name("inflow"));
  const syntax::Expression range = only<syntax::Let>("let a = sum(j in 1..k: j)").value.children[1];
  EXPECT_EQ(range.children[0].number, 1);
  EXPECT_TRUE(range.children[1].is_name("k"));
}

TEST(Parser, ContinuesAStatementOverCommentsAndWindowsLineEnds) {
  const auto let =
      only<syntax::Let>("\xEF\xBB\xBFlet a = 1 # one\r\n\r\n  # more\r\n  + 2 -\r\n 3\r\n");
  EXPECT_EQ(let.value.children.size(), 3);
  EXPECT_EQ(parse("# two fields\rfield u\rfield v").statements.size(), 2);
}

TEST(Parser, ReportsThePlaceAndTheCause) {
  EXPECT_EQ(syntax_error("field u\nlet θ = 2x\n"),
            "test.pde:2:10: error: expected the end of the statement, but found 'x'\n"
            "  let θ = 2x\n"
            "           ^\n"
            "help: a product needs its '*'\n");
  EXPECT_THAT(syntax_error("let a = (1 +\n 2\nfield u"),
              HasSubstr(":1:9: error: this '(' is never"));
  EXPECT_THAT(syntax_error("let a = [1)"), HasSubstr("has no matching '('"));
  EXPECT_THAT(syntax_error("equaton u = 0"), HasSubstr("did you mean 'equation'?"));
  EXPECT_THAT(syntax_error("time t in [0, 1]"), HasSubstr("expected 'steps' or 'step' before"));
  EXPECT_THAT(syntax_error("let a = √2"), HasSubstr("U+221A"));
  EXPECT_THAT(syntax_error("let a = \xFF"), HasSubstr("not UTF-8"));
  EXPECT_THAT(syntax_error("let a = 1e999"), HasSubstr("outside the range"));
  EXPECT_THAT(syntax_error("import \"a"), HasSubstr("string is never closed"));
}

TEST(Parser, BoundsNestingAndNotLength) {
  EXPECT_THAT(syntax_error("let a = " + std::string(100'000, '(')), HasSubstr("nested more than"));
  EXPECT_EQ(syntax_error("let a = " + std::string(100'000, '-') + "1"), "no error");
}

}  // namespace
}  // namespace pdec
