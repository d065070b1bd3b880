// `pdec repl`: cuts the input into statements, expressions and commands, and answers each.
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "compiler/cli/commands.h"
#include "compiler/cli/repl/commands.h"
#include "compiler/cli/repl/completion.h"
#include "compiler/cli/repl/line_reader.h"
#include "dsl/logical_lines.h"
#include "dsl/parser.h"
#include "runner/interruption.h"
#include "runner/output.h"

namespace pdec::repl {
namespace {

bool is_keyword(std::string_view word) { return std::ranges::count(keywords(), word) > 0; }

std::string_view first_word(std::string_view text) {
  text = trimmed(text);
  return {text.begin(), std::ranges::find_if_not(text, is_name_byte)};
}

// A keyword alone does not tell, since a parameter may be called `time`. But no expression has two
// words in a row, other than with `and` and `or`.
bool begins_statement(std::string_view text) {
  const std::string_view keyword = first_word(text);
  if (!is_keyword(keyword)) return false;
  const std::string_view rest = trimmed(trimmed(text).substr(keyword.size()));
  const std::string_view second = first_word(rest);
  return rest.starts_with('"') || (!second.empty() && second != "and" && second != "or");
}

// Nothing if the text is meant as a statement, even a misspelt one, so that the error is about
// that.
std::optional<syntax::Expression> as_expression(const Source& source) {
  if (begins_statement(source->text)) return std::nullopt;
  try {
    return parse_expression(source);
  } catch (const Error& error) {
    const std::string_view word = first_word(source->text);
    const std::string_view rest = trimmed(trimmed(source->text).substr(word.size()));
    if (is_keyword(word) || (!word.empty() && !first_word(rest).empty())) return std::nullopt;
    if (!rest.starts_with('=') || rest.starts_with("==")) throw;
    throw error.help("write 'param {0} = ...' for a constant, or 'let {0} = ...' for a formula",
                     word);
  }
}

class Loop {
 public:
  explicit Loop(Session& session) : session_(session) {}

  void run(LineReader& reader) {
    for (bool goes_on = true; goes_on;) {
      const Line line = reader.read(pending_.empty() ? "pdec> " : "  ... ");
      Interruption::forget();
      ++line_number_;
      if (line.kind == Line::Kind::End) return finish_pending();
      if (line.kind == Line::Kind::Interrupted) pending_.clear();
      goes_on = take(line.text);
      Interruption::forget();
    }
  }

 private:
  // The statement just before, which a line that starts with an operator extends.
  struct Last {
    std::string text;
    std::size_t line = 0;
    bool is_accepted = false;
  };

  // False for `:quit`.
  bool take(const std::string& line) {
    const std::string_view text = trimmed(line);
    if (text.starts_with(':')) return take_command(line);
    // An open bracket must not swallow the rest of a pasted file.
    if (ending_ == Ending::InStatement && begins_statement(line)) finish_pending();
    if (pending_.empty()) {
      if (text.empty() || text.starts_with('#')) return true;
      begin_pending(text.front());
    }
    pending_ += (pending_.empty() ? "" : "\n") + line;
    ending_ = ending_of(make_source("", pending_));
    if (ending_ == Ending::Finished) finish_pending();
    return true;
  }

  bool take_command(const std::string& line) {
    finish_pending();
    last_.reset();
    session_.forget_set_aside();
    bool goes_on = true;
    reporting_errors(
        [&] { goes_on = execute(make_source("<input>", line, line_number_), session_); });
    return goes_on;
  }

  void begin_pending(char first) {
    extends_ = last_ && std::string_view("+-*/").find(first) != std::string_view::npos;
    first_line_ = extends_ ? last_->line : line_number_;
    if (extends_) pending_ = last_->text;
  }

  void finish_pending() {
    if (pending_.empty()) return;
    const Source source = make_source("<input>", std::exchange(pending_, {}), first_line_);
    reporting_errors([&] { extends_ ? extend(source) : answer(source); });
  }

  void answer(const Source& source) {
    last_.reset();
    if (const auto expression = as_expression(source)) {
      return write_to_standard_output(fmt::format("{}\n", session_.evaluate(*expression)));
    }
    last_ = {source->text, first_line_};
    session_.enter(source);
    last_->is_accepted = true;
  }

  // A wrong line is dropped, unless the statement was wrong before and may need yet another.
  void extend(const Source& source) {
    if (!last_->is_accepted) last_->text = source->text;
    session_.enter_again(source);
    last_ = {source->text, first_line_, true};
  }

  Session& session_;
  std::string pending_;  // the lines of a statement or expression that is not yet finished
  Ending ending_ = Ending::Finished;
  bool extends_ = false;  // those begin with `last_`
  std::optional<Last> last_;
  std::size_t line_number_ = 0;
  std::size_t first_line_ = 0;  // of `pending_`
};

void load_options(const ProgramOptions& program, Session& session) {
  if (program.file.empty() && program.settings.empty() && !program.solve) return;
  const Overrides overrides = overrides_of(program);
  if (!program.file.empty()) session.load(read_source(program.file));
  if (!program.settings.empty()) resolve(session.draft().file(), overrides);  // for its errors
  for (const std::string& setting : program.settings)
    session.enter(make_source("--set", "param " + setting));
  if (program.solve) session.enter(make_source("--solve", "solve " + *program.solve));
}

}  // namespace
}  // namespace pdec::repl

namespace pdec {

void repl_command(const ProgramOptions& program, const RunOptions& options) {
  repl::Session session(program.target, options);
  repl::load_options(program, session);
  repl::Loop loop(session);
  if (isatty(STDIN_FILENO) == 0) return loop.run(*repl::make_plain_reader());

  const Interruption interruption({SIGINT});
  std::fputs("pdec " PDEC_VERSION ". Type statements, expressions, or :help.\n", stderr);
  const auto complete = [&](std::string_view line) {
    return repl::completions_of(line, session.draft());
  };
  loop.run(*repl::make_editor(complete));
}

}  // namespace pdec
