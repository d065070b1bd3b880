// Whatever a program keeps from step to step, a checkpoint has it.
#include "runner/checkpoint.h"

#include <gmock/gmock.h>

#include "compiler/driver/fingerprint.h"
#include "dsl/parser.h"
#include "tests/support.h"

namespace pdec {
namespace {

namespace fs = std::filesystem;

class Resuming : public testing::TestWithParam<const char*> {
 protected:
  Resuming() { fs::create_directories(folder_); }
  ~Resuming() override { fs::remove_all(folder_); }

  // It stops after so many steps, and goes on in a new solver.
  Simulation broken_run(std::int64_t steps) const {
    const Fingerprint fingerprint = fingerprint_of(compilation_);
    start().with_solver([&](runtime::Solver& solver) {
      Recorder recorder(solver, folder_);
      take_steps(solver, steps, {&recorder});
      write_checkpoint(folder_ / "state", fingerprint, solver, recorder);
    });
    Simulation second = start();
    second.with_solver([&](runtime::Solver& solver) {
      Recorder recorder(solver, folder_);
      resume(folder_ / "state", fingerprint, solver, recorder);
    });
    second.run_to_end();
    return second;
  }

  Simulation start() const { return {compilation_.program, code_, 1}; }

 private:
  fs::path folder_ = fs::temp_directory_path() / fmt::format("pdec-resuming-{}", getpid());
  Compilation compilation_ = compile(read_source(test::project_file(GetParam())));
  CompiledCode code_ = compile_as_sized(compilation_, Target{host_vector_width()});
};

TEST_P(Resuming, GivesTheSameBits) {
  Simulation unbroken = start();
  unbroken.run_to_end();
  const std::int64_t count = unbroken.solver().steps_taken();
  for (const std::int64_t steps :
       std::vector<std::int64_t>{0, 1, 2, 3, count / 2, count - 1, count}) {
    const Simulation resumed = broken_run(steps);
    EXPECT_EQ(resumed.solver().steps_taken(), count);
    EXPECT_TRUE(resumed.solver().unknowns() == unbroken.solver().unknowns()) << "after " << steps;
    EXPECT_EQ(resumed.solver().progress().series, unbroken.solver().progress().series);
  }
}

INSTANTIATE_TEST_SUITE_P(
    Examples, Resuming,
    testing::Values("examples/heston.pde", "examples/wave.pde", "examples/steady.pde",
                    "examples/spectral.pde", "examples/regularized.pde", "examples/unsplit.pde",
                    "examples/triangular.pde", "examples/radiation.pde", "examples/compact.pde",
                    "examples/finance/american_put.pde", "examples/finance/local_volatility.pde",
                    "examples/groundwater/infiltration.pde",
                    "tests/cases/problems/discrete_exercise.pde",
                    "tests/cases/problems/discrete_regions.pde"));

}  // namespace
}  // namespace pdec
