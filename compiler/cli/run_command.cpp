#include <algorithm>
#include <chrono>
#include <utility>

#include "compiler/cli/commands.h"
#include "compiler/cli/progress_bar.h"
#include "compiler/cli/report.h"

namespace pdec {
namespace {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

// Steps overlap within a batch, so batches are as long as a lively progress bar allows.
double step_to_end(Simulation& simulation) {
  constexpr double batch_seconds = 0.2;
  const runtime::Solver& solver = simulation.solver();
  ProgressBar progress;
  const Stopwatch stopwatch;
  for (double batch = 1; !solver.is_finished();) {
    simulation.advance(static_cast<std::int64_t>(batch));
    const double seconds = stopwatch.seconds();
    progress.update(solver.steps_taken(), solver.step_count(), seconds);
    batch =
        std::clamp(batch_seconds * static_cast<double>(solver.steps_taken()) / seconds, 1.0, 1e9);
  }
  return stopwatch.seconds();
}

}  // namespace

void run_command(const ProgramOptions& program, int threads, Unstable unstable, Format format) {
  Seconds seconds;
  const Stopwatch compiling;
  const Compilation compilation = compile(program);
  CompiledCode code =
      compile_in_memory(compilation.plan, trimmed_to_sizes(program.target, compilation.program));
  seconds.compile = compiling.seconds();

  const Stopwatch setting_up;
  Simulation simulation(compilation.program, std::move(code), threads);
  seconds.setup = setting_up.seconds();

  const Stopwatch checking;
  write_warnings(admit(compilation, simulation, unstable));
  seconds.check = checking.seconds();
  seconds.stepping = step_to_end(simulation);

  const Results results = simulation.results();
  const std::optional<Time>& time = compilation.program.time;
  write_to_standard_output(format == Format::Json
                               ? json_report(results, seconds)
                               : text_report(results, time ? time->name : "step"));
}

}  // namespace pdec
