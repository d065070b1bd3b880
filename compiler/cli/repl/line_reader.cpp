#include "compiler/cli/repl/line_reader.h"

#include <histedit.h>
#include <unistd.h>

#include <algorithm>
#include <clocale>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include "compiler/driver/user_folder.h"
#include "dsl/diagnostic.h"
#include "runner/interruption.h"

namespace pdec::repl {
namespace {

namespace fs = std::filesystem;

Line line_of(std::string text) {
  while (text.ends_with('\n') || text.ends_with('\r')) text.pop_back();
  return {.text = std::move(text)};
}

class PlainReader : public LineReader {
 public:
  Line read(const std::string& /*prompt*/) override {
    // Nobody is there to see the errors and stop, and the input may have no end.
    if (std::ferror(stdout) != 0) throw Error({}, "the REPL stops, since its output is lost");
    std::string text;
    int byte = 0;
    while ((byte = std::getchar()) != EOF && byte != '\n') {
      text += static_cast<char>(byte);
      if (text.size() > longest_source)
        throw Error({}, "a line may have at most {} MB", longest_source >> 20);
    }
    if (byte == EOF && text.empty()) return {Line::Kind::End};
    return line_of(std::move(text));
  }
};

// Empty if there is no home.
fs::path history_file() {
  const fs::path folder = user_folder("XDG_STATE_HOME", ".local/state");
  return folder.empty() ? folder : folder / "history";
}

std::string common_beginning(const std::vector<std::string>& words) {
  const std::string& first = words.front();
  std::size_t length = first.size();
  for (const std::string& word : words) {
    length = std::min<std::size_t>(length, std::ranges::mismatch(first, word).in1 - first.begin());
  }
  while (length > 0 && !starts_character(first[length])) --length;
  return first.substr(0, length);
}

class Editor : public LineReader {
 public:
  explicit Editor(Completer completer)
      : completer_(std::move(completer)), history_file_(history_file()) {
    constexpr int remembered_lines = 2000;
    // Programs are UTF-8, and libedit drops what the locale has no letter for.
    if (std::setlocale(LC_CTYPE, "") == nullptr || MB_CUR_MAX == 1)
      std::setlocale(LC_CTYPE, "C.UTF-8");
    editor_.reset(el_init("pdec", stdin, isatty(STDOUT_FILENO) != 0 ? stdout : stderr, stderr));
    history_.reset(history_init());
    if (!editor_ || !history_) throw std::bad_alloc();
    history(history_.get(), &event_, H_SETSIZE, remembered_lines);
    history(history_.get(), &event_, H_SETUNIQUE, 1);
    history(history_.get(), &event_, H_LOAD, history_file_.c_str());
    EditLine* editor = editor_.get();
    el_set(editor, EL_CLIENTDATA, this);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_SIGNAL, 1);
    el_set(editor, EL_HIST, history, history_.get());
    el_set(editor, EL_PROMPT, +[](EditLine* own) { return owner_of(own).prompt_.data(); });
    el_set(
        editor, EL_ADDFN, "complete", "Complete a word",
        +[](EditLine* own, int /*key*/) { return owner_of(own).complete(); });
    el_set(editor, EL_BIND, "^I", "complete", nullptr);
    el_set(editor, EL_BIND, "^R", "em-inc-search-prev", nullptr);
    el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", nullptr);
    el_set(editor, EL_BIND, "\033[3~", "ed-delete-next-char", nullptr);
    el_source(editor, nullptr);
  }

  Line read(const std::string& prompt) override {
    prompt_ = prompt;
    int count = 0;
    const char* typed = el_gets(editor_.get(), &count);
    if (typed == nullptr) {
      std::fputs("\n", stderr);
      return {Interruption::pending() != 0 ? Line::Kind::Interrupted : Line::Kind::End};
    }
    Line line = line_of(typed);
    if (line.text.find_first_not_of(' ') != std::string::npos) remember(line.text);
    return line;
  }

 private:
  static Editor& owner_of(EditLine* editor) {
    void* owner = nullptr;
    el_get(editor, EL_CLIENTDATA, &owner);
    return *static_cast<Editor*>(owner);
  }

  // A history that cannot be kept is no reason to stop.
  void remember(const std::string& line) {
    history(history_.get(), &event_, H_ENTER, line.c_str());
    std::error_code ignored;
    fs::create_directories(history_file_.parent_path(), ignored);
    history(history_.get(), &event_, H_SAVE, history_file_.c_str());
  }

  unsigned char complete() noexcept {
    const LineInfo& line = *el_line(editor_.get());
    const std::string before(line.buffer, line.cursor);
    if (before.find_first_not_of(' ') == std::string::npos) return insert("  ");
    const auto [typed, words] = completer_(before);
    if (words.empty()) return CC_ERROR;
    const std::string common = common_beginning(words);
    if (common.size() > typed) return insert(common.substr(typed));
    if (words.size() == 1) return CC_NORM;
    std::string listing = "\n";
    for (const std::string& word : words) listing += printable(word) + "  ";
    std::fputs((listing + "\n").c_str(), stderr);
    return CC_REDISPLAY;
  }

  unsigned char insert(const std::string& text) {
    return el_insertstr(editor_.get(), text.c_str()) == 0 ? CC_REFRESH : CC_ERROR;
  }

  Completer completer_;
  fs::path history_file_;
  std::string prompt_;
  HistEvent event_{};
  std::unique_ptr<History, decltype(&history_end)> history_{nullptr, history_end};
  std::unique_ptr<EditLine, decltype(&el_end)> editor_{nullptr, el_end};
};

}  // namespace

std::unique_ptr<LineReader> make_plain_reader() { return std::make_unique<PlainReader>(); }

std::unique_ptr<LineReader> make_editor(Completer completer) {
  return std::make_unique<Editor>(std::move(completer));
}

}  // namespace pdec::repl
