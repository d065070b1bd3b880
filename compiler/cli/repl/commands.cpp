#include "compiler/cli/repl/commands.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "compiler/cli/check_text.h"
#include "compiler/cli/repl/terminal_plot.h"
#include "compiler/driver/explain.h"
#include "dsl/logical_lines.h"
#include "dsl/parser.h"
#include "formats/pending_file.h"
#include "runner/interruption.h"
#include "runner/output.h"
#include "runner/report.h"

namespace pdec::repl {
namespace {

// What follows a command's name.
struct Argument {
  Span span;

  std::string text() const { return std::string(span.text()); }
  bool is_empty() const { return span.text().empty(); }
  // Spaces stand for the command's name, so that errors keep their columns.
  Source source() const {
    return make_source(span.source->name, std::string(span.begin, ' ') + text(),
                       span.source->first_line);
  }

  std::filesystem::path file() const {
    const std::string_view name = span.text();
    const bool is_quoted = name.size() > 1 && name.starts_with('"') && name.ends_with('"');
    return is_quoted ? name.substr(1, name.size() - 2) : name;
  }
};

void write_status(const std::string& text) { std::fputs((printable(text) + "\n").c_str(), stderr); }

void write_position(Session& session) {
  const runtime::Solver& solver = session.simulation().solver();
  const PdecTime* time = solver.storage().descriptor().time;
  std::string text = fmt::format("{}step {}", Interruption::pending() != 0 ? "stopped at " : "",
                                 solver.steps_taken());
  if (time != nullptr)
    text += fmt::format(" of {}, {} = {:g}", solver.step_count(), time->name, solver.time());
  if (solver.is_finished()) text += time != nullptr ? ": the end" : ": solved";
  write_status(text);
}

void run_to_end(const Argument& /*none*/, Session& session) {
  session.advance(INT64_MAX);
  if (!session.simulation().solver().is_finished()) return write_position(session);
  write_to_standard_output(text_report(session.simulation().results()));
}

void step(const Argument& count, Session& session) {
  const double steps = count.is_empty() ? 1 : session.evaluate(parse_expression(count.source()));
  try {
    session.advance(runtime::checked_count(steps, 0, "the number of steps", PDEC_NONE));
  } catch (const runtime::Failure& failure) {
    throw error_of(failure, count.span);
  }
  write_position(session);
}

void plot(const Argument& view, Session& session) {
  const std::vector<std::string> fields = session.draft().sketch().program.names().fields;
  if (fields.empty()) throw Error({}, "there is nothing to plot yet: the program has no field");
  const syntax::Output shown =
      parse_view(view.is_empty() ? make_source("<input>", fields.front()) : view.source());
  write_to_standard_output(terminal_plot(session.picture(shown), screen_of_standard_output()));
}

void explain_program(const Argument& what, Session& session) {
  const auto listing = listings().find(what.is_empty() ? "plan" : what.text());
  if (listing == listings().end()) {
    throw Error(what.span, "there is no listing '{}'", what.text())
        .help("they are plan, stencils, kernels, llvm and asm");
  }
  write_to_standard_output(explain(session.compilation(), listing->second, session.target()));
}

void save(const Argument& name, Session& session) {
  const std::filesystem::path path = name.file();
  formats::write_file(path,
                      session.draft().text_in(path.has_parent_path() ? path.parent_path() : "."));
}

void help(const Argument& none, Session& session);

struct Command {
  std::string_view name;
  std::string_view argument;  // in brackets if it may be left out
  std::string_view description;
  void (*run)(const Argument&, Session&);  // null for `:quit`
};

constexpr auto commands = std::to_array<Command>({
    {"load", "FILE", "take a file's program, or add its statements if it has no problem of its own",
     [](const Argument& name, Session& session) {
       session.load(read_source(name.file(), name.span));
     }},
    {"check", "", "report on stability, order and conservation",
     [](const Argument& /*none*/, Session& session) {
       write_to_standard_output(check_text(session.check()));
     }},
    {"run", "", "step to the end, and show the prints; Ctrl-C stops it and keeps the state",
     run_to_end},
    {"step", "[N]", "take one step, or N", step},
    {"reset", "", "return to the start",
     [](const Argument& /*none*/, Session& session) { session.return_to_start(); }},
    {"plot", "[EXPR]", "draw the first field or an expression; 'EXPR at z = 0.5' takes a slice",
     plot},
    {"explain", "[WHAT]", "show the plan, or the stencils, kernels, llvm or asm", explain_program},
    {"show", "", "list the program as it now stands",
     [](const Argument& /*none*/, Session& session) {
       write_to_standard_output(session.draft().text_in("."));
     }},
    {"remove", "TEXT", "take out the last statement that begins so",
     [](const Argument& beginning, Session& session) {
       write_status("removed: " + session.remove(beginning.text()));
     }},
    {"save", "FILE", "write the program, for 'pdec run'", save},
    {"help", "", "show this list", help},
    {"quit", "", "leave, as Ctrl-D does", nullptr},
});

void help(const Argument& /*none*/, Session& /*session*/) {
  std::string text =
      "A statement is added to the program, or replaces the one for the same name.\n"
      "An expression, such as maximum(u), is taken on the current state. Tab completes.\n\n";
  for (const Command& command : commands) {
    text += fmt::format("{:<16} {}\n", fmt::format(":{} {}", command.name, command.argument),
                        command.description);
  }
  write_to_standard_output(text);
}

Span span_of(std::string_view part, const Source& source) {
  const std::size_t begin = part.data() - source->text.data();
  return {source, begin, begin + part.size()};
}

}  // namespace

bool execute(const Source& line, Session& session) {
  const std::string_view text = trimmed(line->text).substr(1);
  const std::string_view name(text.begin(), std::ranges::find_if_not(text, is_name_byte));
  const std::string_view rest = text.substr(name.size());
  const Argument argument{span_of(trimmed(rest.substr(0, rest.find(" #"))), line)};
  const auto* const command =
      std::ranges::find(commands, name == "q" ? "quit" : name, &Command::name);
  if (command == commands.end()) {
    throw Error(span_of(name, line), "unknown command ':{}'", name)
        .help("':help' lists the commands")
        .suggest(name, command_names());
  }
  if (command->argument.empty() && !argument.is_empty())
    throw Error(argument.span, "':{}' takes no argument", name);
  if (argument.is_empty() && !command->argument.empty() && !command->argument.starts_with('[')) {
    throw Error(argument.span, "':{}' needs a {}", name, command->argument);
  }
  if (command->run == nullptr) return false;
  command->run(argument, session);
  return true;
}

std::vector<std::string> command_names() {
  std::vector<std::string> names(commands.size());
  std::ranges::transform(commands, names.begin(), &Command::name);
  return names;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view spaces = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(spaces), text.size()));
  return text.substr(0, text.find_last_not_of(spaces) + 1);
}

}  // namespace pdec::repl
