#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>
#include <cstring>
#include <new>

#include "dsl/parser.h"
#include "tests/support.h"

namespace {
std::atomic<long> allocations = 0;
}

// Counts the allocations of the whole test program.
void* operator new(std::size_t bytes) {
  ++allocations;
  if (void* memory = std::malloc(bytes)) return memory;
  throw std::bad_alloc();
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }

namespace pdec {
namespace {

struct Case {
  std::string file;
  std::vector<std::string> settings;
};

Compilation compile_case(const Case& sample) {
  Overrides overrides;
  for (const std::string& setting : sample.settings) {
    overrides.parameters.push_back(parse_definition(make_source("--set", setting)));
  }
  return compile(read_source(test::project_file(sample.file)), overrides);
}

// Large enough for several slabs and for every thread to have a share.
const std::vector<Case> cases = {
    {"tests/cases/core/heston.pde", {"m = 37"}},
    {"tests/cases/core/block.pde", {"nx = 23", "ny = 41", "nz = 45"}},
    {"tests/cases/core/explicit.pde", {"nx = 21", "ny = 43", "N = 200"}},
    {"tests/cases/core/four_axes.pde", {"na = 12", "nd = 19"}},
    {"tests/cases/core/plate.pde", {"nx = 93", "ny = 51"}},
    {"tests/cases/core/rod.pde", {"n = 301"}},
    {"tests/cases/core/settling.pde", {}},
    {"tests/cases/core/torus.pde", {"nx = 85", "ny = 47"}},
    {"tests/cases/schemes/alternate.pde", {"N = 7"}},
    {"tests/cases/schemes/dispersion.pde", {"nx = 301"}},
    {"tests/cases/schemes/membrane.pde", {"nx = 150", "N = 200"}},
    {"tests/cases/schemes/smooth_start.pde", {}},
    {"tests/cases/schemes/steady_iteration.pde", {"nx = 40"}},
    {"tests/cases/schemes/triangular.pde", {"nx = 99"}},
    {"tests/cases/nonlinear/porous_medium.pde", {"nx = 150"}},
    {"tests/cases/nonlinear/radiation.pde", {"ny = 20"}},
    {"tests/cases/nonlinear/reduced_plane.pde", {"nx = 45", "ny = 37"}},
    {"tests/cases/nonlinear/two_temperatures.pde", {"nx = 170"}},
    {"bench/workloads/burgers2.pde", {"n = 75", "m = 20"}},
    {"bench/workloads/reaction2.pde", {"n = 99", "m = 7"}},
    {"bench/workloads/cyclic2.pde", {"n = 75", "m = 6"}},
    {"bench/workloads/layers2.pde", {"n = 99", "m = 9"}},
    {"bench/workloads/wave2.pde", {"n = 99", "m = 9"}},
    {"bench/workloads/explicit3.pde", {"n = 35", "m = 7"}},
    {"bench/workloads/heat3.pde", {"n = 35", "m = 5"}},
    {"bench/workloads/basket3.pde", {"n = 21", "m = 4"}},
    {"bench/workloads/mixed4.pde", {"n = 13", "m = 3"}},
    {"bench/workloads/moving2.pde", {"n = 131", "m = 7"}},
    {"bench/workloads/penta2.pde", {"n = 131", "m = 5"}},
    {"bench/workloads/source2.pde", {"n = 401", "m = 7"}},
    {"bench/workloads/varying2.pde", {"n = 99", "m = 6"}}};

// Eigen allocates as it solves and transforms, so these are held only to their bits.
std::vector<Case> all_cases() {
  std::vector<Case> all = cases;
  all.push_back({"tests/cases/schemes/fourier.pde", {}});
  all.push_back({"tests/cases/schemes/unsplit_plane.pde", {"nx = 50", "ny = 40"}});
  return all;
}

// Compiled once, so that runs can differ only in how they are driven.
struct Runnable {
  explicit Runnable(const Case& sample)
      : compiled(compile_case(sample)),
        code(compile_in_memory(compiled.plan, Target{host_vector_width()})) {}

  Simulation finished_on(int threads) const {
    Simulation simulation = test::start(compiled, code, threads);
    simulation.run_to_end();
    return simulation;
  }

  Compilation compiled;
  CompiledCode code;
};

bool have_same_bits(const std::vector<double>& a, const std::vector<double>& b) {
  return a.size() == b.size() && std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) == 0;
}

TEST(Solver, GivesTheSameBitsOnOneTwoAndFiveThreads) {
  for (const Case& sample : all_cases()) {
    const Runnable runnable(sample);
    Simulation alone = runnable.finished_on(1);
    for (const int threads : {2, 5}) {
      Simulation team = runnable.finished_on(threads);
      EXPECT_TRUE(have_same_bits(alone.solver().unknowns(), team.solver().unknowns()))
          << sample.file << " on " << threads << " threads";
      EXPECT_EQ(alone.results().prints, team.results().prints) << sample.file;
    }
  }
}

// The grids are large enough for strips, for prefetching, and for the threads to time themselves.
TEST(Solver, GivesTheSameBitsHoweverItIsTuned) {
  for (const Case& sample : {Case{"bench/workloads/varying2.pde", {"n = 451", "m = 20"}},
                             Case{"bench/workloads/basket3.pde", {"n = 75", "m = 3"}}}) {
    const Runnable runnable(sample);
    const std::vector<double> expected = runnable.finished_on(1).solver().unknowns();
    for (const bool prefetches : {false, true}) {
      const Target target{
          .width = host_vector_width(), .takes_few_lines = true, .prefetches = prefetches};
      Simulation tuned(runnable.compiled.program, compile_in_memory(runnable.compiled.plan, target),
                       3);
      tuned.run_to_end();
      EXPECT_TRUE(have_same_bits(expected, tuned.solver().unknowns())) << sample.file;
    }
  }
}

TEST(Solver, GivesTheSameBitsWhereverItIsInterrupted) {
  for (const Case& sample : all_cases()) {
    const Runnable runnable(sample);
    const Simulation unbroken = runnable.finished_on(1);
    Simulation broken(runnable.compiled.program, runnable.code, 1);
    for (const int steps : {1, 2, 1}) {
      broken.advance(steps);
      broken.results();
    }
    broken.run_to_end();
    EXPECT_TRUE(have_same_bits(unbroken.solver().unknowns(), broken.solver().unknowns()))
        << sample.file;
  }
}

TEST(Solver, AllocatesNothingInAStep) {
  for (const Case& sample : cases) {
    const long at_start = allocations;
    Simulation simulation = test::start(compile_case(sample), host_vector_width(), 2);
    const long before = allocations;
    simulation.run_to_end();
    const long after = allocations;
    EXPECT_GT(before, at_start) << "the counter works";
    EXPECT_EQ(after, before) << sample.file;
  }
}

TEST(Solver, TakesOtherSizesWithoutANewCompile) {
  const Runnable runnable({"tests/cases/core/plate.pde", {}});
  const Compilation resized = compile_case({"tests/cases/core/plate.pde", {"nx = 8", "ny = 19"}});
  runtime::Solver solver(*runnable.code.descriptor, {given_values(resized.program)});
  solver.advance(solver.step_count());
  Simulation fresh = test::start(resized);
  fresh.run_to_end();
  EXPECT_EQ(solver.point_count(), 8 * 19);
  EXPECT_TRUE(have_same_bits(solver.unknowns(), fresh.solver().unknowns()));
}

}  // namespace
}  // namespace pdec
