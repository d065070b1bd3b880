// Text as editors and spreadsheets save it, and as people paste it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace pdec::formats {

// From UTF-16 too, without a byte-order mark, and with a line feed for a lone carriage return.
std::string as_plain_text(std::string bytes);

struct Character {
  char32_t code;
  std::size_t bytes;
};

// The first one of a text that does not begin in ASCII; nothing if it is not UTF-8.
std::optional<Character> decode_non_ascii(std::string_view text);
void append_utf8(std::string& text, char32_t code);

// What a minus sign, a no-break space or one of their kin stands for; nothing for other characters.
std::optional<std::string_view> ascii_for(char32_t code);

// With bytes that are not UTF-8 taken for Latin-1.
std::string as_utf8(std::string_view text);

}  // namespace pdec::formats
