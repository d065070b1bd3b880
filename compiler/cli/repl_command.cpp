// `pdec repl`: cuts the input into statements, expressions and commands, and answers each.
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "compiler/cli/commands.h"
#include "compiler/cli/repl/commands.h"
#include "compiler/cli/repl/line_reader.h"
#include "dsl/logical_lines.h"
#include "dsl/parser.h"
#include "runner/interruption.h"
#include "runner/report.h"

namespace pdec::repl {
namespace {

bool is_keyword(std::string_view word) { return std::ranges::count(keywords(), word) > 0; }

std::string_view first_word(std::string_view text) {
  text = trimmed(text);
  return {text.begin(), std::ranges::find_if_not(text, is_name_byte)};
}

// No expression has two words in a row, but for `and` and `or`. So a parameter may be called
// `time`.
bool begins_statement(std::string_view text) {
  const std::string_view keyword = first_word(text);
  if (!is_keyword(keyword)) return false;
  const std::string_view rest = trimmed(trimmed(text).substr(keyword.size()));
  const std::string_view second = first_word(rest);
  return rest.starts_with('"') || (!second.empty() && second != "and" && second != "or");
}

std::optional<syntax::Expression> as_expression(const Source& source) {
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

Completions file_names(std::string_view beginning) {
  namespace fs = std::filesystem;
  const fs::path typed(beginning);
  Completions found{typed.filename().string().size()};
  std::error_code code;
  for (fs::directory_iterator file(typed.has_parent_path() ? typed.parent_path() : ".", code);
       !code && file != fs::directory_iterator(); file.increment(code)) {
    const std::string name = file->path().filename();
    std::error_code ignored;
    if (name.starts_with(typed.filename().string()))
      found.words.push_back(name + (file->is_directory(ignored) ? "/" : ""));
  }
  return found;
}

Completions completions_of(std::string_view line, const Session& session) {
  if (line.starts_with(":load ") || line.starts_with(":save "))
    return file_names(line.substr(line.find(' ') + 1));
  if (std::ranges::count(line, '"') % 2 == 1) return file_names(line.substr(line.rfind('"') + 1));
  const std::string_view typed(
      std::ranges::find_if_not(line.rbegin(), line.rend(), is_name_byte).base(), line.end());
  const std::string_view before = trimmed(line.substr(0, line.size() - typed.size()));
  std::vector<std::string> words = before == ":" ? command_names() : session.draft().sketch().names;
  if (before.empty()) std::ranges::copy(keywords(), std::back_inserter(words));
  std::erase_if(words, [&](const std::string& word) { return !word.starts_with(typed); });
  return {typed.size(), words};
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
        [&] { goes_on = run_command(make_source("<input>", line, line_number_), session_); });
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
    if (const auto expression =
            begins_statement(source->text) ? std::nullopt : as_expression(source)) {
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
  std::string pending_;
  Ending ending_ = Ending::Finished;
  bool extends_ = false;
  std::optional<Last> last_;
  std::size_t line_number_ = 0;
  std::size_t first_line_ = 0;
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
    repl::Completions found = repl::completions_of(line, session);
    std::ranges::sort(found.words);
    found.words.erase(std::ranges::unique(found.words).begin(), found.words.end());
    return found;
  };
  loop.run(*repl::make_editor(complete));
}

}  // namespace pdec
