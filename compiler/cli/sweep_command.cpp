// `pdec run --sweep`
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "compiler/cli/commands.h"
#include "compiler/cli/notes.h"
#include "compiler/driver/sweep.h"
#include "dsl/parser.h"
#include "runner/json.h"
#include "runner/output.h"
#include "runner/recorder.h"
#include "runner/stopwatch.h"

namespace pdec {
namespace {

std::vector<Sweep> parse_sweeps(const std::vector<std::string>& texts) {
  std::vector<Sweep> sweeps;
  try {
    for (const std::string& text : texts) {
      const syntax::Alternatives given = parse_alternatives(make_source("--sweep", text));
      const auto has_name = [&](const Sweep& other) { return other.name.text == given.name.text; };
      if (std::ranges::any_of(sweeps, has_name))
        throw Error(given.name.span, "'{}' is swept twice", given.name.text);
      sweeps.push_back(given);
    }
  } catch (const Error& error) {
    throw error.exits_with(ExitCode::BadCommandLine);
  }
  return sweeps;
}

std::string value_text(const SweptValue& value) {
  return value.number ? fmt::format("{:.10g}", *value.number) : printable(value.text);
}

std::string values_text(const SweptRun& run) {
  std::vector<std::string> items;
  items.reserve(run.values.size());
  for (const SweptValue& value : run.values)
    items.push_back(value.name + " = " + value_text(value));
  return fmt::to_string(fmt::join(items, ", "));
}

// "kappa=1.5,n=65"
std::string folder_of(const SweptRun& run) {
  std::string name;
  for (const SweptValue& value : run.values)
    name += fmt::format("{}{}={}", name.empty() ? "" : ",", value.name, value.number.value());
  return name;
}

Json sweep_json(const std::vector<SweptRun>& runs) {
  Json all = Json::array();
  for (const SweptRun& run : runs) {
    Json& own = all.emplace_back(Json::object());
    for (const SweptValue& value : run.values)
      own["parameters"][value.name] = or_null(value.number);
    if (run.error) {
      own["exit"] = static_cast<int>(run.error->exit_code());
      own["error"] = run.error->what();
    } else {
      own.update(json_report(run.results, run.seconds));
    }
  }
  return all;
}

// The run's row of the table, as pairs of a heading and a cell.
std::vector<std::pair<std::string, std::string>> cells_of(const SweptRun& run) {
  std::vector<std::pair<std::string, std::string>> cells;
  cells.reserve(run.values.size());
  for (const SweptValue& value : run.values) cells.emplace_back(value.name, value_text(value));
  if (run.error) return cells;
  for (const auto& [name, value] : run.results.prints)
    cells.emplace_back(name, fmt::format("{:.10g}", value));
  for (const FieldError& error : run.results.errors) {
    cells.emplace_back("max error of " + error.field, fmt::format("{:.3e}", error.maximum));
    cells.emplace_back("l2 error of " + error.field, fmt::format("{:.3e}", error.l2));
  }
  if (cells.size() == run.values.size())
    cells.emplace_back("steps", fmt::to_string(run.results.steps));
  return cells;
}

TextTable sweep_table(const std::vector<SweptRun>& runs) {
  std::vector<std::string> headings;  // a run that failed has only the first few
  TextTable table;
  for (const SweptRun& run : runs) {
    std::vector<std::string>& row = table.emplace_back();
    for (const auto& [heading, cell] : cells_of(run)) {
      if (row.size() == headings.size()) headings.push_back(heading);
      row.push_back(cell);
    }
  }
  for (std::vector<std::string>& row : table) row.resize(headings.size(), "failed");
  table.insert(table.begin(), std::move(headings));
  return table;
}

// Each kind once, with the first run that has it.
void write_first_warnings(const std::vector<SweptRun>& runs) {
  std::set<std::string> seen;
  for (const SweptRun& run : runs) {
    for (check::Caution warning : run.warnings) {
      if (!seen.insert(fmt::format("{} {}", warning.code, place_of(warning.span))).second) continue;
      warning.text = fmt::format("with {}, {}", values_text(run), warning.text);
      write_warnings({warning});
    }
  }
}

Error error_with_values(const SweptRun& run) {
  const Error& error = run.error.value();
  return Error(error.span(), "with {}, {}", values_text(run), error.what())
      .help("{}", error.help())
      .exits_with(error.exit_code());
}

// Such a mistake is the program's own, and is reported once and without a table.
bool is_wrong_for_all_values(const std::vector<SweptRun>& runs) {
  return std::ranges::all_of(runs, [&](const SweptRun& run) {
    return run.error && run.error->exit_code() == ExitCode::BadProgram &&
           run.error->render() == runs.front().error->render();
  });
}

void report_failures(const std::vector<SweptRun>& runs) {
  constexpr std::size_t most_shown = 5;
  std::vector<Error> errors;
  for (const SweptRun& run : runs) {
    if (run.error) errors.push_back(error_with_values(run));
  }
  if (errors.empty()) return;
  for (const Error& error : std::span(errors).first(std::min(errors.size(), most_shown)))
    write_error(error);
  throw Error({}, "{} of {} runs failed", errors.size(), runs.size())
      .exits_with(errors.front().exit_code());
}

}  // namespace

void sweep_command(const ProgramOptions& program, const RunOptions& options, Format format) {
  const std::vector<Sweep> sweeps = parse_sweeps(options.sweeps);
  const Overrides overrides = overrides_of(program);
  const auto complete = [&](const Compilation& compilation, Simulation& simulation, SweptRun& run) {
    const Stopwatch checking;
    run.warnings = admit(compilation, simulation, options.unstable);
    run.seconds.check = checking.seconds();
    run.results = simulation.with_solver([&](runtime::Solver& solver) {
      Recorder recorder(solver, std::filesystem::path(options.folder) / folder_of(run));
      const Stopwatch stepping;
      take_steps(solver, INT64_MAX, {&recorder}, ProgressBar(""));
      run.seconds.stepping = stepping.seconds();
      return finish(solver, recorder);
    });
  };
  const std::vector<SweptRun> runs =
      run_sweeps(text_of(program), overrides, sweeps,
                 {program.target, options.threads, write_notes, complete});
  if (is_wrong_for_all_values(runs)) throw Error(*runs.front().error);
  write_first_warnings(runs);
  write_to_standard_output(format == Format::Json ? json_line(sweep_json(runs))
                                                  : table_text(sweep_table(runs)));
  report_failures(runs);
}

}  // namespace pdec
