#include "compiler/cli/commands.h"
#include "runner/json.h"
#include "runner/report.h"
#include "runner/stepping.h"

namespace pdec {

void run_command(const ProgramOptions& program, const RunOptions& options, Format format) {
  Seconds seconds;
  const Stopwatch compiling;
  const Compilation compilation = compile(program);
  CompiledCode code = compile_as_sized(compilation, program.target);
  seconds.compile = compiling.seconds();

  const Stopwatch setting_up;
  Simulation simulation(compilation.program, std::move(code), options.threads);
  seconds.setup = setting_up.seconds();

  const Stopwatch checking;
  write_warnings(admit(compilation, simulation, options.unstable));
  seconds.check = checking.seconds();

  const Stopwatch stepping;
  simulation.with_solver([](runtime::Solver& solver) {
    ProgressBar progress;
    take_steps(solver, INT64_MAX, progress);
  });
  seconds.stepping = stepping.seconds();

  const Results results = simulation.results();
  write_to_standard_output(format == Format::Json ? json_line(json_report(results, seconds))
                                                  : text_report(results));
}

}  // namespace pdec
