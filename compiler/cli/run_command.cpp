#include "compiler/cli/commands.h"
#include "compiler/cli/notes.h"
#include "compiler/driver/fingerprint.h"
#include "runner/interruption.h"
#include "runner/json.h"
#include "runner/output.h"
#include "runner/report.h"

namespace pdec {
namespace {

// A signal waits for the end of a step, and for the checkpoint.
void run_with_checkpoints(const Compilation& compilation, const RunOptions& options,
                          const Fingerprint& fingerprint, runtime::Solver& solver,
                          Recorder& recorder) {
  const std::string& path = options.checkpoint.value();
  check_is_no_input(path, compilation.program);
  Checkpointer checkpointer(path, options.checkpoint_every, fingerprint, recorder, solver.ranks());
  take_steps(solver, INT64_MAX, {&recorder, &checkpointer});
  const int signal = pending_signal(solver);
  if (signal == 0) return;
  checkpointer.look_at(solver);
  const std::string note =
      fmt::format("note: the checkpoint '{}' holds step {}; --resume goes on from there", path,
                  solver.steps_taken());
  std::fputs(printable(note).c_str(), stderr);  // the signal's message ends the line
  throw Interrupted{signal};
}

void run_plainly(runtime::Solver& solver, Recorder& recorder) {
  take_steps(solver, INT64_MAX, {&recorder});
  if (const int signal = pending_signal(solver); signal != 0) throw Interrupted{signal};
}

// The most that any rank has sent since `start`.
Json ranks_json(const Compilation& compilation, runtime::Ranks& ranks,
                const runtime::Traffic& start) {
  const runtime::Traffic now = ranks.traffic();
  const auto most = [&](std::int64_t runtime::Traffic::* count) {
    return std::llround(ranks.largest(static_cast<double>(now.*count - start.*count)));
  };
  return {{"count", ranks.count()},
          {"axis", compilation.plan.names.axes[compilation.plan.cut.value().axis]},
          {"messages", most(&runtime::Traffic::messages)},
          {"distant_messages", most(&runtime::Traffic::distant_messages)},
          {"bytes", most(&runtime::Traffic::bytes)},
          {"reductions", most(&runtime::Traffic::combinations)}};
}

}  // namespace

void run_command(const ProgramOptions& program, const RunOptions& options, Format format) {
  // With a checkpoint, even a signal that comes while compiling waits until it has been written.
  std::optional<Interruption> interruption;
  if (options.checkpoint) interruption.emplace({SIGINT, SIGTERM});

  Seconds seconds;
  const Stopwatch compiling;
  const Compilation compilation = compile(program);
  if (!takes_part(compilation, *options.ranks)) return;
  CompiledCode code = compile_as_sized(compilation, program.target);
  seconds.compile = compiling.seconds();

  const Stopwatch setting_up;
  Simulation simulation(compilation.program, std::move(code), options.threads, {}, options.ranks);
  seconds.setup = setting_up.seconds();

  const Stopwatch checking;
  write_warnings(admit(compilation, simulation, options.unstable));
  seconds.check = checking.seconds();

  // The files that ranks share have names while they are written, so a signal must not end the
  // process before they are whole or removed.
  const bool is_shared = options.ranks->are_several();
  if (is_shared && !interruption) interruption.emplace({SIGINT, SIGTERM});
  Json ranks;
  const Results results = simulation.with_solver([&](runtime::Solver& solver) {
    Recorder recorder(solver, options.folder);
    const Fingerprint fingerprint =
        options.resume || options.checkpoint ? fingerprint_of(compilation) : Fingerprint();
    if (options.resume) resume(*options.resume, fingerprint, solver, recorder);
    solver.ranks().meet();
    const runtime::Traffic before = solver.ranks().traffic();
    const Stopwatch stepping;
    if (options.checkpoint) {
      run_with_checkpoints(compilation, options, fingerprint, solver, recorder);
    } else {
      run_plainly(solver, recorder);
    }
    seconds.stepping = stepping.seconds();
    if (is_shared) {
      ranks = ranks_json(compilation, solver.ranks(), before);
    } else {
      interruption.reset();  // writing the files may take long, and can be cut off without harm
    }
    return finish(solver, recorder);
  });
  Json report = json_report(results, seconds);
  if (is_shared) report["ranks"] = ranks;
  write_to_standard_output(format == Format::Json ? json_line(report) : text_report(results));
}

}  // namespace pdec
