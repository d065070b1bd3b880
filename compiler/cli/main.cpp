// The command line.
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <map>
#include <sstream>

#include "compiler/cli/commands.h"
#include "compiler/cli/notes.h"
#include "runner/interruption.h"
#include "runner/output.h"
#include "runtime/built_solver.h"

namespace pdec {
namespace {

struct Options {
  ProgramOptions program;
  AnalysisOptions analysis;
  RunOptions run;
  BuildOptions build;
  bool json = false;

  std::optional<std::string> plot;
  std::string listing = "plan";
  std::string refine = "both";
  int levels = StudyOptions().levels;

  Format format() const { return json ? Format::Json : Format::Text; }
};

const std::map<std::string, Refine> refinements = {
    {"space", Refine::Space}, {"time", Refine::Time}, {"both", Refine::Both}};

CLI::App& add_command(CLI::App& app, const char* name, const char* description, Options& options) {
  CLI::App& command = *app.add_subcommand(name, description);
  command.add_flag("--json", options.json, "Write one JSON value to standard output");
  return command;
}

// Under mpiexec, only `run` and `check` share the grid among the ranks. For other work this leaves
// out all but the first, and returns whether this is that one.
bool goes_on_alone(Options& options, std::string_view what) {
  runtime::Ranks& ranks = *options.run.ranks;
  if (ranks.are_several()) write_note(fmt::format("{} runs on the first rank alone", what));
  options.program.ranks = 1;
  return ranks.keep_first(1);
}

void on_first_rank(CLI::App& command, Options& options, const std::function<void()>& action) {
  command.callback([&command, &options, action] {
    if (goes_on_alone(options, "'" + command.get_name() + "'")) action();
  });
}

void add_program_options(CLI::App& command, ProgramOptions& options) {
  command.add_option("FILE", options.file, "The .pde program")->required()->type_name("");
  command.add_option("--set", options.settings, "Replace a param; may be repeated")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  command.add_option("--solve", options.solve, "Replace the solve statement: 'douglas(theta = 1)'")
      ->type_name("SCHEME");
  command
      .add_option("--vector-width", options.target.width,
                  "Doubles in a vector; default: the widest")
      ->check(CLI::IsMember({2, 4, 8}))
      ->each([&](const std::string& /*width*/) { options.has_own_width = true; });
}

void add_force(CLI::App& command, RunOptions& options) {
  command.add_flag_callback(
      "--force", [&] { options.unstable = Unstable::Allow; },
      "Go on although stability is refuted");
}

void add_running_options(CLI::App& command, Options& options) {
  add_program_options(command, options.program);
  command.add_option("--threads", options.run.threads, "Default: all cores that the work can use")
      ->check(CLI::Range(1, runtime::BuiltSolver::most_threads));
  add_force(command, options.run);
  command
      .add_option("--out-dir", options.run.folder, "Where 'save' and 'plot' write; made if missing")
      ->type_name("DIR");
}

void add_checkpoints(CLI::App& run, RunOptions& options) {
  CLI::Option* checkpoint =
      run.add_option(
             "--checkpoint", options.checkpoint,
             "Keep the state in this file: now and then, at the end, and on SIGINT and SIGTERM")
          ->type_name("FILE")
          ->excludes("--sweep");
  run.add_option("--checkpoint-every", options.checkpoint_every,
                 "Steps between checkpoints; default: five minutes' worth")
      ->type_name("N")
      ->check(CLI::Range(std::int64_t{1}, INT64_MAX).description(""))
      ->needs(checkpoint);
  run.add_option("--resume", options.resume, "Go on from a checkpoint")
      ->type_name("FILE")
      ->excludes("--sweep");
}

void add_run(CLI::App& app, Options& options) {
  CLI::App& run = add_command(app, "run", "Compile a program and run it", options);
  add_running_options(run, options);
  run.add_option("--sweep", options.run.sweeps,
                 "One run for each value; with several, for each combination")
      ->type_name("NAME=1,2,3")
      ->allow_extra_args(false);
  add_checkpoints(run, options.run);
  run.callback([&] {
    if (options.run.sweeps.empty()) {
      run_command(options.program, options.run, options.format());
    } else if (goes_on_alone(options, "a sweep")) {
      sweep_command(options.program, options.run, options.format());
    }
  });
}

void add_build(CLI::App& app, Options& options) {
  CLI::App& build =
      add_command(app, "build", "Compile a program to a C library or an executable", options);
  add_program_options(build, options.program);
  add_force(build, options.run);
  build
      .add_option("-o,--output", options.build.output,
                  "libNAME.so, libNAME.a or NAME.o, with NAME.h; or an executable")
      ->required()
      ->type_name("OUT");
  build
      .add_option("--cpu", options.build.processor,
                  "native (the default), x86-64-v2, x86-64-v3, x86-64-v4, ...")
      ->type_name("CPU");
  build
      .add_option("--depfile", options.build.dependency_file,
                  "List the files that were read, as a rule for make")
      ->type_name("FILE");
  on_first_rank(build, options, [&] {
    build_command(options.program, options.build, options.run.unstable, options.format());
  });
}

void add_repl(CLI::App& app, Options& options) {
  CLI::App& repl = *app.add_subcommand("repl", "Write, run and look at a program interactively");
  add_running_options(repl, options);
  repl.get_option("FILE")->required(false);
  on_first_rank(repl, options, [&] { repl_command(options.program, options.run); });
}

void add_converge(CLI::App& app, Options& options) {
  constexpr int most_levels = 12;
  CLI::App& converge =
      add_command(app, "converge", "Refine by twos, and show errors, orders and limits", options);
  add_running_options(converge, options);
  converge.add_option("--in", options.refine, "What to refine; default: both")
      ->check(CLI::IsMember(refinements));
  converge.add_option("--levels", options.levels, "How many runs; default: 3")
      ->check(CLI::Range(2, most_levels));
  on_first_rank(converge, options, [&] {
    converge_command(options.program,
                     {refinements.at(options.refine), options.levels, options.run.threads},
                     options.run.unstable, options.format());
  });
}

void add_analyze(CLI::App& app, Options& options) {
  AnalysisOptions& analysis = options.analysis;
  CLI::App& analyze =
      add_command(app, "analyze", "Test a scheme by itself, for all diffusion problems", options);
  analyze.add_option("SCHEME", analysis.scheme, "'name' or 'name(arguments)'")
      ->required()
      ->type_name("");
  analyze
      .add_option("--dims", analysis.dimensions, "The number of dimensions, and of implicit parts")
      ->required()
      ->check(CLI::Range(1, max_axes));
  analyze.add_flag("--mixed", analysis.has_mixed_terms, "With mixed derivatives in F[0]");
  analyze
      .add_option("--find", analysis.find,
                  "Search for the least value that is unconditionally stable")
      ->type_name("PARAM");
  analyze.add_option("--import", analysis.import, "Take the schemes of this file too")
      ->type_name("FILE");
  on_first_rank(analyze, options, [&] { analyze_command(options.analysis, options.format()); });
}

void add_check(CLI::App& app, Options& options) {
  CLI::App& check =
      add_command(app, "check", "Prove a program's scheme stable, or show what grows", options);
  add_running_options(check, options);
  check.add_option("--plot", options.plot, "Draw what a step does to each wave, as .png or .svg")
      ->type_name("FILE");
  check.callback(
      [&] { check_command(options.program, options.run, options.plot, options.format()); });
}

void add_explain(CLI::App& app, Options& options) {
  CLI::App& explain =
      add_command(app, "explain", "Show what the compiler makes of a program", options);
  add_program_options(explain, options.program);
  explain.add_option("--emit", options.listing, "What to show; default: plan")
      ->check(CLI::IsMember(listings()));
  explain
      .add_option("--ranks", options.program.ranks,
                  "Plan for so many MPI ranks; default: those of mpiexec")
      ->type_name("N")
      ->check(CLI::Range(1, 1 << 20).description(""));
  explain.callback(
      [&] { explain_command(options.program, listings().at(options.listing), options.format()); });
}

// In the order in which --help lists them.
void add_commands(CLI::App& app, Options& options) {
  add_run(app, options);
  add_check(app, options);
  add_analyze(app, options);
  add_converge(app, options);
  add_explain(app, options);
  add_build(app, options);
  add_repl(app, options);
  add_command(app, "schemes", "List the library's schemes and their parameters", options)
      .callback([&] { schemes_command(options.format()); });
}

Error wrong_command_line(const std::string& message) {
  return Error({}, "{}", message)
      .help("'pdec --help' lists the commands, and 'pdec run --help' a command's options")
      .exits_with(ExitCode::BadCommandLine);
}

// `pdec FILE.pde` is `pdec run FILE.pde`, and `pdec` alone on a terminal is `pdec repl`.
void settle_command(std::vector<std::string>& words, const CLI::App& app) {
  if (words.empty() && isatty(STDIN_FILENO) != 0) words = {"repl"};
  if (words.empty()) throw wrong_command_line("no command is given");
  std::vector<std::string> commands;
  for (const CLI::App* command : app.get_subcommands({})) commands.push_back(command->get_name());
  const std::string first = words.front();
  if (std::ranges::count(commands, first) > 0) return;
  const auto is_program = [](const std::string& word) { return word.ends_with(".pde"); };
  if (is_program(first) || (first.starts_with('-') && std::ranges::any_of(words, is_program))) {
    words.insert(words.begin(), "run");
  } else if (!first.starts_with('-')) {
    throw wrong_command_line("unknown command '" + first + "'").suggest(first, commands);
  }
}

void run_command_line(std::vector<std::string> words, const SharedRanks& ranks) {
  CLI::App app("pdec checks schemes for time-dependent PDEs, and runs them as vectorized kernels.",
               "pdec");
  app.set_version_flag("--version", "pdec " PDEC_VERSION);
  app.require_subcommand(1);
  app.footer(
      "'pdec FILE.pde' is 'pdec run FILE.pde'.\n"
      "Exit codes: 0 done, 1 an error in the program, 2 a wrong command line,\n"
      "3 stability is refuted or an assert is not proved, 4 the run failed.");
  Options options{.program = {.ranks = ranks->count()}, .run = {.ranks = ranks}};
  add_commands(app, options);

  settle_command(words, app);
  std::ranges::reverse(words);  // as CLI11 takes them
  try {
    app.parse(words);
  } catch (const CLI::Success& request) {  // for --help or --version
    std::ostringstream answer;
    app.exit(request, answer);
    write_to_standard_output(answer.str());
  } catch (const CLI::ParseError& error) {
    throw wrong_command_line(error.what());
  }
}

}  // namespace
}  // namespace pdec

int main(int argc, char** argv) {
  pdec::handle_signals();
  return pdec::run_on_all_ranks([&](const pdec::SharedRanks& ranks) {
    pdec::run_command_line({argv + 1, argv + argc}, ranks);
  });
}
