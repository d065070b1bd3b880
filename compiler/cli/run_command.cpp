#include "compiler/cli/commands.h"
#include "compiler/driver/fingerprint.h"
#include "runner/interruption.h"
#include "runner/json.h"
#include "runner/report.h"

namespace pdec {
namespace {

// A signal waits for the end of a step, and for the checkpoint.
void run_with_checkpoints(const Compilation& compilation, const RunOptions& options,
                          const Fingerprint& fingerprint, runtime::Solver& solver,
                          Recorder& recorder) {
  const std::string& path = options.checkpoint.value();
  check_is_no_input(path, compilation.program);
  Checkpointer checkpointer(path, options.checkpoint_every, fingerprint, recorder);
  take_steps(solver, INT64_MAX, {&recorder, &checkpointer});
  if (Interruption::pending() == 0) return;
  checkpointer.look_at(solver);
  const std::string note =
      fmt::format("note: the checkpoint '{}' holds step {}; --resume goes on from there", path,
                  solver.steps_taken());
  std::fputs(printable(note).c_str(), stderr);
  die_of(Interruption::pending());
}

}  // namespace

void run_command(const ProgramOptions& program, const RunOptions& options, Format format) {
  std::optional<Interruption> interruption;
  if (options.checkpoint) interruption.emplace({SIGINT, SIGTERM});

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

  const Results results = simulation.with_solver([&](runtime::Solver& solver) {
    Recorder recorder(solver, options.folder);
    const Fingerprint fingerprint =
        options.resume || options.checkpoint ? fingerprint_of(compilation) : Fingerprint();
    if (options.resume) resume(*options.resume, fingerprint, solver, recorder);
    const Stopwatch stepping;
    if (options.checkpoint) {
      run_with_checkpoints(compilation, options, fingerprint, solver, recorder);
    } else {
      take_steps(solver, INT64_MAX, {&recorder});
    }
    seconds.stepping = stepping.seconds();
    interruption.reset();
    return finish(solver, recorder);
  });
  write_to_standard_output(format == Format::Json ? json_line(json_report(results, seconds))
                                                  : text_report(results));
}

}  // namespace pdec
