// Lines from standard input. On a terminal, libedit gives prompts, history and completion.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace pdec::repl {

struct Line {
  enum class Kind { Text, Interrupted, End };

  Kind kind = Kind::Text;
  std::string text;  // without its line break
};

// What may stand for the end of a line that is being typed.
struct Completions {
  std::size_t typed = 0;  // the bytes at its end with which they all begin
  std::vector<std::string> words;
};

using Completer = std::function<Completions(std::string_view before_cursor)>;

class LineReader {
 public:
  virtual ~LineReader() = default;
  virtual Line read(const std::string& prompt) = 0;
};

std::unique_ptr<LineReader> make_plain_reader();
std::unique_ptr<LineReader> make_editor(Completer completer);

}  // namespace pdec::repl
