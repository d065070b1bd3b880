// The sanitizers do not see generated code. Here every array, table and scratch area of a solver
// lies against a guard page, so a kernel that reads or writes past one ends the test.
#include <gtest/gtest.h>

#include "compiler/driver/compile.h"
#include "compiler/driver/simulation.h"
#include "tests/guards/guarded_heap.h"

namespace pdec {
namespace {

namespace fs = std::filesystem;

// A first step, both turns of the repeated one, and a seam after each.
constexpr int steps = 5;

std::unique_ptr<runtime::Solver> new_solver(const Program& program, const CompiledCode& code,
                                            std::optional<Side> guard, int threads) {
  std::optional<test::GuardedHeap> heap;
  if (guard) heap.emplace(*guard);
  const runtime::Given given{.parameters = given_values(program),
                             .inputs = program.known.inputs,
                             .keeps_arrays_apart = guard.has_value()};
  auto solver = std::make_unique<runtime::Solver>(*code.descriptor, given, 1);
  solver->set_threads(threads, runtime::Sharing::Always);
  return solver;
}

// The first field and all that is printed or shown; nothing for a run that is meant to fail.
std::vector<double> outcome(const Program& program, const CompiledCode& code,
                            std::optional<Side> guard, int threads) {
  try {
    const std::unique_ptr<runtime::Solver> solver = new_solver(program, code, guard, threads);
    solver->advance(steps);
    std::vector<double> numbers = solver->unknowns();
    for (const PdecOutput& output : solver->outputs()) {
      if (output.kind == PDEC_PRINT) numbers.push_back(solver->value(output));
      if (output.kind != PDEC_VIEW) continue;
      solver->read(output, [&](std::span<const double> row) {
        numbers.insert(numbers.end(), row.begin(), row.end());
      });
    }
    return numbers;
  } catch (const runtime::Failure&) {
    return {};
  }
}

// Returns whether the program ran.
bool run_between_guards(const Program& program, const CompiledCode& code) {
  const std::vector<double> plain = outcome(program, code, {}, 1);
  EXPECT_TRUE(outcome(program, code, Side::Lower, 1) == plain);
  EXPECT_TRUE(outcome(program, code, Side::Upper, 1) == plain);
  EXPECT_TRUE(outcome(program, code, Side::Upper, 2) == plain);
  return !plain.empty();
}

std::optional<Compilation> try_to_compile(const fs::path& path) {
  try {
    return compile(read_source(path));
  } catch (const Error&) {
    return std::nullopt;
  }
}

class Guarded : public testing::TestWithParam<int> {
 protected:
  static CompiledCode code_for(const Compilation& compilation) {
    return compile_as_sized(compilation, {std::min(GetParam(), host_vector_width())});
  }
};

TEST_P(Guarded, TheCasesAndExamples) {
  int count = 0;
  for (const char* folder : {"/tests/cases", "/examples"}) {
    for (const fs::directory_entry& entry :
         fs::recursive_directory_iterator(PDEC_SOURCE_DIR + std::string(folder))) {
      const fs::path& path = entry.path();
      if (path.extension() != ".pde") continue;
      SCOPED_TRACE(path);
      if (const std::optional<Compilation> compilation = try_to_compile(path))
        count += run_between_guards(compilation->program, code_for(*compilation)) ? 1 : 0;
    }
  }
  EXPECT_GT(count, 100);
}

// Sizes are run-time values, so one compile serves every remainder of a vector, a block or a fold.
TEST_P(Guarded, EverySmallSize) {
  std::vector<int> sizes = {255, 256, 257, 258, 259, 383, 386};
  for (int size = 3; size <= 35; ++size) sizes.push_back(size);
  for (const char* axes :
       {"axis x in [0, 1] nodes n", "axis x in [0, 1] cells n periodic",
        "axis x in [0, 1] nodes 3 + n - 7*floor(n/7)\naxis y in [0, 1] nodes n cluster(0.3, 1)",
        "axis x in [0, 1] cells n\naxis y in [0, 1] nodes 3 + n - 9*floor(n/9) periodic",
        "axis x in [0, 1] nodes 5 periodic\naxis y in [0, 1] nodes n\naxis z in [0, 1] cells 7"}) {
    SCOPED_TRACE(axes);
    Compilation compilation = compile(make_source(
        "sizes.pde", fmt::format("param n = 9\n{}\ntime t in [0, 1] steps 9\nfield u\n"
                                 "equation d(u, t) = (2 + x)*laplace(u) + d(u, x, upwind) + t\n"
                                 "initial u = x\nboundary u = 1\nsolve hundsdorfer_verwer()\n"
                                 "print total = integral(u)\n",
                                 axes)));
    const CompiledCode code =
        compile_in_memory(compilation.plan, {std::min(GetParam(), host_vector_width())});
    for (const int size : sizes) {
      compilation.program.parameters.front().given = size;
      EXPECT_TRUE(run_between_guards(compilation.program, code)) << size;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Widths, Guarded, testing::Values(2, 4, 8));

TEST(GuardPages, StopAReadJustPastEitherEnd) {
  const auto read = [](Side side, std::ptrdiff_t index) {
    const test::GuardedHeap heap(side);
    const runtime::Block block(PDEC_ALIGNMENT);
    return static_cast<const volatile double*>(block.data())[index];
  };
  EXPECT_EQ(read(Side::Lower, 0), 0);
  EXPECT_EQ(read(Side::Upper, PDEC_ALIGNMENT - 1), 0);
  EXPECT_EXIT(read(Side::Lower, -1), testing::KilledBySignal(SIGSEGV), "");
  EXPECT_EXIT(read(Side::Upper, PDEC_ALIGNMENT), testing::KilledBySignal(SIGSEGV), "");
}

}  // namespace
}  // namespace pdec
