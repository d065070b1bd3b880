// The planner's promises, as counts of the work that it leaves.
#include <gmock/gmock.h>

#include <algorithm>

#include "compiler/driver/explain.h"
#include "compiler/plan/slides.h"
#include "compiler/plan/streams.h"
#include "tests/support.h"

namespace pdec {
namespace {

using testing::HasSubstr;

Compilation square(const std::string& right_side, const std::string& scheme,
                   const std::string& own_schemes = "") {
  return test::compile_text(
      own_schemes +
      "axis x in [0, 1] nodes 9 cluster(0, 1)\naxis y in [0, 1] nodes 9\ntime t in [0, 1] steps 1\n"
      "field u\ninitial u = 0\nboundary u = 0\nequation d(u, t) = " +
      right_side + "\nsolve " + scheme);
}

long count_large(const Plan& plan, Role role) {
  return std::ranges::count_if(plan.arrays.all(), [&](const Array& array) {
    return array.role == role && array.axes == plan.all_axes();
  });
}

long count_reading_neighbours(const Plan& plan) {
  long count = 0;
  for (const Pass& pass : plan.solve.turns.front().passes) {
    for (const Kernel& kernel : pass.kernels) {
      count += std::ranges::any_of(find_all(kernel, Op::Load), [&](Expr load) {
        return plan.arrays[load->id].role == Role::Grid && load->offset != Offset{};
      });
    }
  }
  return count;
}

TEST(Plan, DouglasIsOneStencilInTwoPassesWithOneWorkGrid) {
  const Plan plan = square("laplace(u)", "douglas()").plan;
  EXPECT_EQ(plan.solve.turns.front().passes.size(), 2);
  EXPECT_EQ(count_reading_neighbours(plan), 1);
  EXPECT_TRUE(plan.solve.turns.front().passes.front().kernels.front().sweep)
      << "the stencil is inside the first sweep";
  EXPECT_EQ(count_large(plan, Role::Grid), 2);
  EXPECT_EQ(plan.solve.turns.front().results, plan.field_grids());
  EXPECT_TRUE(plan.solve.turns.front().seam && plan.solve.turns.back().seam)
      << "a run takes one pass a step";
}

TEST(Plan, HundsdorferVerwerIsTwoStencilsWithTwoWorkGrids) {
  const Plan plan = square("laplace(u) + d(u, x, y)", "hundsdorfer_verwer()").plan;
  EXPECT_EQ(count_reading_neighbours(plan), 2);
  EXPECT_EQ(count_large(plan, Role::Grid), 3);
}

TEST(Plan, ARearrangedCopyOfASchemeGetsTheSamePlan) {
  const Plan plan = square("laplace(u)", "mine()", R"(
      scheme mine() {
        (A - u)/dt = F[1](t + dt, A)/2 + F[1](t, u)/2 + F[2](t, u)
        2*(next - A) + dt*F[2](t, u) = dt*F[2](t + dt, next)
      }
  )")
                        .plan;
  EXPECT_EQ(plan.solve.turns.front().passes.size(), 2);
  EXPECT_EQ(count_reading_neighbours(plan), 1);
}

TEST(Plan, AFactorizedThreeLayerStepIsOneStencilWithOneWorkGrid) {
  for (const char* scheme : {"factorized3_forward()", "factorized3_second()"}) {
    const Plan plan = square("laplace(u)", scheme).plan;
    EXPECT_EQ(count_reading_neighbours(plan), 1) << scheme;
    EXPECT_EQ(count_large(plan, Role::Grid), 3) << scheme;
    EXPECT_TRUE(plan.solve.turns.front().seam) << scheme;
  }
}

TEST(Plan, EachStageGetsTheCheapestSolver) {
  const auto overview = [](const std::string& terms, const std::string& scheme) {
    return explain(square(terms, scheme), Listing::Plan, {});
  };
  EXPECT_THAT(overview("d(u, y, y, central4)", "douglas()"), HasSubstr("banded, 5 diagonals"));
  EXPECT_THAT(overview("laplace(u)\nsplit lower(d(u, x, x)) + upper(d(u, y, y))", "douglas()"),
              HasSubstr("triangular sweep, x ascending, y descending"));
  EXPECT_THAT(overview("laplace(u)", "crank_nicolson()"), HasSubstr("sparse, factored once"));
}

TEST(Plan, SeparableCoefficientsNeedNoTableOfTheGridsSize) {
  const std::string terms =
      "x*y*d(u, x, y) + (1 + x)*d(u, x, x) + d(u, y, y) + sin(x)*exp(y)*cos(t)";
  EXPECT_EQ(count_large(square(terms, "douglas()").plan, Role::Table), 0);
}

TEST(Plan, BothFacesOfAPointShareOneTable) {
  EXPECT_EQ(count_large(square("div(exp(x*y)*d(u, x), x)", "euler()").plan, Role::Table), 1);
}

TEST(Plan, FactorsAreComputedInAStepOnlyIfTheyChange) {
  const auto overview = [](const std::string& terms) {
    return explain(square(terms, "douglas()"), Listing::Plan, {});
  };
  EXPECT_THAT(overview("d(u, x, x) + t"), HasSubstr("the same on every line, computed once"));
  EXPECT_THAT(overview("(1 + t)*d(u, x, x)"), HasSubstr("computed at every step"));
}

TEST(Plan, ASourceThatChangesInTimeIsOneTableAndKeepsTheSeam) {
  const Plan plan = square("laplace(u) + (sin(x*y) + x*cos(x*y) + x*y)*exp(t)", "douglas()").plan;
  EXPECT_EQ(count_large(plan, Role::Table), 1);
  for (const Turn& turn : plan.solve.turns) EXPECT_TRUE(turn.seam);
}

TEST(Plan, AMixedDerivativeTakesItsDifferenceAcrossRowsOnce) {
  const Plan plan = compile(read_source(test::project_file("bench/workloads/heston.pde"))).plan;
  const std::vector<Slide> slides =
      slides_of(plan.solve.turns.front().passes.front().kernels.front(), plan.arrays);
  ASSERT_EQ(slides.size(), 1);
  EXPECT_EQ(slides.front().uses.size(), 3);
}

TEST(Plan, EachLargeArrayOfASeamIsPrefetchedOnce) {
  const Plan plan = square("div(cos(x*y)*d(u, x), x) + div(cos(x*y)*d(u, y), y)", "douglas()").plan;
  const long arrays = count_large(plan, Role::Grid) + count_large(plan, Role::Table);
  EXPECT_EQ(std::ssize(streams_of(plan.solve.turns.front().seam.value(), plan)), arrays - 1)
      << "the pivots of the next step's direction are computed again, and not read";
}

TEST(Plan, OneThreadSubstitutesBackWithinTheTransposedSweep) {
  const Plan plan = square("laplace(u)", "douglas()").plan;
  const Pass& seam = plan.solve.turns.front().seam.value();
  ASSERT_TRUE(seam.alone);
  EXPECT_EQ(seam.kernels.size(), 3);
  ASSERT_EQ(seam.alone->kernels.size(), 2);
  EXPECT_TRUE(seam.alone->kernels.front().crossing);
  EXPECT_EQ(seam.alone->kernels.front().borrowed, plan.work.front());
}

TEST(Explain, ShowsThePartsThePassesAndWhatIsFused) {
  const Compilation heston = compile(read_source(test::project_file("examples/heston.pde")));
  const std::string text = explain(heston, Listing::Plan, {});
  EXPECT_THAT(text, HasSubstr("F[0] = rho*sigma*s*v*d(u, s, v)"));
  EXPECT_THAT(text, HasSubstr("pass 1"));
  EXPECT_THAT(text, HasSubstr("substitute back along v for ΔZ[2] + next"));
  EXPECT_THAT(explain(heston, Listing::Stencils, {}), HasSubstr("u[s-1, v+1]: "));
  EXPECT_THAT(explain(heston, Listing::Kernels, {}), HasSubstr("previous("));
  EXPECT_THAT(explain(heston, Listing::Llvm, Target{8}), HasSubstr("fmuladd.v8f64"));
  EXPECT_THAT(explain(heston, Listing::Assembly, {}), HasSubstr("pdec_descriptor:"));
}

Compilation pair_of_fields(const std::string& for_u, const std::string& for_v,
                           const std::string& solve) {
  return test::compile_text(
      "axis x in [0, 1] nodes 9\naxis y in [0, 1] nodes 9\ntime t in [0, 1] steps 1\nfield u, v\n"
      "initial u = 0\ninitial v = 0\nboundary u = 0\nboundary v = 0\nequation d(u, t) = " +
      for_u + "\nequation d(v, t) = " + for_v + "\nsolve " + solve);
}

std::string plan_text(const Compilation& compiled) {
  return explain(compiled, Listing::Plan, Target{4});
}

TEST(Plan, OnlyFieldsThatNeedEachOtherAreSolvedAsBlocks) {
  const std::string text =
      plan_text(pair_of_fields("laplace(u) + d(v, x, x)/4", "laplace(v + u/4)", "douglas()"));
  EXPECT_THAT(text, HasSubstr("solver for u, v: block tridiagonal, 2 by 2, along x"));
  EXPECT_THAT(text, HasSubstr("solver for u: tridiagonal along y"));
  EXPECT_THAT(text, HasSubstr("solver for v: tridiagonal along y"));
}

TEST(Plan, UncoupledFieldsShareTheirLoops) {
  const Plan plan = pair_of_fields("laplace(u) + u*v", "2*laplace(v) - u*v", "douglas()").plan;
  const Plan single = square("laplace(u)", "douglas()").plan;
  const auto kernel_counts = [](const Plan& one) {
    std::vector<std::size_t> counts;
    for (const Pass& pass : one.solve.turns.front().passes) counts.push_back(pass.kernels.size());
    return counts;
  };
  EXPECT_EQ(kernel_counts(plan), kernel_counts(single));
  EXPECT_EQ(count_large(plan, Role::Grid), 4);
}

TEST(Plan, AJacobianIsNeverStored) {
  const Plan plan = square("div((1 + u^2)*d(u, x), x) + div(exp(u)*d(u, y), y)", "douglas()").plan;
  EXPECT_EQ(count_large(plan, Role::Table), 0);
  EXPECT_TRUE(plan.services.empty());
  EXPECT_EQ(plan.solve.turns.front().iterations.size(), 2);
}

TEST(Plan, ExpIsVectorizedInsideAnIteration) {
  const Compilation compiled = square("div(exp(u)*d(u, y), y)", "backward_euler()");
  const std::string code = explain(compiled, Listing::Llvm, Target{2});
  EXPECT_THAT(code, HasSubstr("@_ZGVbN2v_exp("));
  EXPECT_THAT(code, testing::Not(HasSubstr("@exp(")));
}

}  // namespace
}  // namespace pdec
