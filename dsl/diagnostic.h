// Errors in what a user wrote. A fault of the compiler itself is a std::logic_error instead.
#pragma once

#include <fmt/core.h>

#include <exception>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dsl/source.h"

namespace pdec {

// The process's exit codes.
enum class ExitCode { Done = 0, BadProgram = 1, BadCommandLine = 2, Refused = 3, RunFailed = 4 };

enum class Colour { Off, On };

class Error : public std::exception {
 public:
  template <typename... Arguments>
  Error(Span span, fmt::format_string<Arguments...> format, Arguments&&... arguments)
      : span_(std::move(span)),
        message_(fmt::format(format, std::forward<Arguments>(arguments)...)) {}

  // Adds a likely mend.
  template <typename... Arguments>
  Error help(fmt::format_string<Arguments...> format, Arguments&&... arguments) const {
    Error helped = *this;
    helped.help_ = fmt::format(format, std::forward<Arguments>(arguments)...);
    return helped;
  }

  // Adds "did you mean", if one of the candidates is close to the word.
  Error suggest(std::string_view word, const std::vector<std::string>& candidates) const;

  Error exits_with(ExitCode code) const;
  // Where the source is no longer at hand.
  Error placed_at(std::string place) const;

  const char* what() const noexcept override { return message_.c_str(); }
  const Span& span() const { return span_; }
  const std::string& help() const { return help_; }
  ExitCode exit_code() const { return exit_code_; }

  // "file:line:column: error: what", the source line, a caret and the help.
  std::string render(Colour colour = Colour::Off) const;

 private:
  Span span_;
  std::string message_;
  std::string help_;
  std::string place_;
  ExitCode exit_code_ = ExitCode::BadProgram;
};

// "file:line:column"
std::string place_of(const Span& span);

// Without the control characters that would steer a terminal.
std::string printable(std::string_view text);

// "file:line:column: warning: what", as one line.
std::string warning_line(const Span& span, std::string_view what);

}  // namespace pdec
