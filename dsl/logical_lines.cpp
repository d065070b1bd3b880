#include "dsl/logical_lines.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <vector>

#include "dsl/diagnostic.h"
#include "formats/encoding.h"

namespace pdec {
namespace {

constexpr std::string_view opening_brackets = "([{";
constexpr std::string_view closing_brackets = ")]}";
constexpr std::size_t deepest_brackets = 200;

bool is_one_of(char byte, std::string_view set) { return set.find(byte) != std::string_view::npos; }

// The quotes and operators of a pasted formula that have no plain equivalent.
bool is_symbol(char32_t code) {
  constexpr char32_t micro_sign = 0xB5;
  constexpr auto ranges = std::to_array<std::pair<char32_t, char32_t>>({{0x80, 0xBF},
                                                                        {0xD7, 0xD7},
                                                                        {0xF7, 0xF7},
                                                                        {0x2000, 0x207F},
                                                                        {0x2190, 0x2BFF},
                                                                        {0x3000, 0x3004},
                                                                        {0xFE00, 0xFF20},
                                                                        {0xFFF0, 0xFFFF},
                                                                        {0x1F000, 0x1FAFF}});
  return code != micro_sign && std::ranges::any_of(ranges, [&](const auto& range) {
           return code >= range.first && code <= range.second;
         });
}

bool ends_in_word(std::string_view text, std::string_view word) {
  if (!text.ends_with(word)) return false;
  return text.size() == word.size() || !is_name_byte(text[text.size() - word.size() - 1]);
}

class LineJoiner {
 public:
  explicit LineJoiner(const Source& source) : source_(source), text_(source->text) {}

  std::string join() && {
    while (position_ < text_.size()) scan();
    if (!open_.empty()) throw never_closed();
    return std::move(text_);
  }

  Ending ending() && {
    while (position_ < text_.size()) scan();
    if (continues_statement(' ')) return Ending::InStatement;
    return open_.empty() ? Ending::Finished : Ending::InBlock;
  }

 private:
  void scan() {
    const char byte = text_[position_];
    if (byte == '#') {
      blank(position_, std::min(text_.find('\n', position_), text_.size()));
    } else if (is_one_of(byte, " \t\r")) {
      text_[position_++] = ' ';
    } else if (byte == '\n') {
      ++position_;
    } else {
      if (continues_statement(byte)) blank(token_end_, position_);
      scan_token(byte);
      token_end_ = position_;
    }
  }

  bool continues_statement(char next) const {
    if (token_end_ == 0) return false;
    if (!open_.empty() && text_[open_.back()] != '{') return true;
    const std::string_view before = std::string_view(text_).substr(0, token_end_);
    return is_one_of(next, "+-*/") || is_one_of(before.back(), "+-*/^<>=:,") ||
           ends_in_word(before, "and") || ends_in_word(before, "or");
  }

  void scan_token(char byte) {
    if (byte == '"') return scan_string();
    if (static_cast<unsigned char>(byte) >= 0x80) return scan_letter();
    if (std::iscntrl(byte) != 0) {
      throw Error(span(position_), "unexpected control character (byte 0x{:02X})", int{byte});
    }
    if (is_one_of(byte, opening_brackets)) open_bracket();
    if (is_one_of(byte, closing_brackets)) close_bracket(byte);
    ++position_;
  }

  void scan_string() {
    const std::size_t end = text_.find_first_of(std::string_view("\"\n\0", 3), position_ + 1);
    if (end == std::string::npos || text_[end] != '"') {
      throw Error(span(position_), "this string is never closed");
    }
    position_ = end + 1;
  }

  void scan_letter() {
    const auto character = formats::decode_non_ascii(std::string_view(text_).substr(position_));
    if (!character) {
      throw Error(span(position_), "this is not UTF-8 text").help("save the file as UTF-8");
    }
    if (is_symbol(character->code)) {
      throw Error(span(position_), "unexpected character U+{:04X}", unsigned{character->code})
          .help("only letters may be outside ASCII: retype spaces, quotes and operators");
    }
    position_ += character->bytes;
  }

  void open_bracket() {
    if (open_.size() == deepest_brackets) {
      throw Error(span(position_), "brackets are nested more than {} deep", deepest_brackets);
    }
    open_.push_back(position_);
  }

  void close_bracket(char bracket) {
    const char opening = opening_brackets[closing_brackets.find(bracket)];
    const auto matches = [&](std::size_t at) { return text_[at] == opening; };
    if (std::ranges::none_of(open_, matches)) {
      throw Error(span(position_), "this '{}' has no matching '{}'", bracket, opening);
    }
    if (!matches(open_.back())) throw never_closed();
    open_.pop_back();
  }

  Error never_closed() const {
    return Error(span(open_.back()), "this '{}' is never closed", text_[open_.back()]);
  }

  void blank(std::size_t begin, std::size_t end) {
    text_.replace(begin, end - begin, end - begin, ' ');
  }

  Span span(std::size_t at) const { return {source_, at, at + 1}; }

  Source source_;
  std::string text_;
  std::size_t position_ = 0;
  std::size_t token_end_ = 0;
  std::vector<std::size_t> open_;
};

}  // namespace

bool is_name_byte(char byte) {
  const auto value = static_cast<unsigned char>(byte);
  return value >= 0x80 || std::isalnum(value) != 0 || byte == '_';
}

std::string join_logical_lines(const Source& source) { return LineJoiner(source).join(); }

Ending ending_of(const Source& source) {
  try {
    return LineJoiner(source).ending();
  } catch (const Error&) {  // the parser reports it
    return Ending::Finished;
  }
}

}  // namespace pdec
