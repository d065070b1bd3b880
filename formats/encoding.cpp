#include "formats/encoding.h"

#include <algorithm>
#include <array>
#include <bit>

namespace pdec::formats {
namespace {

// Without a mark, it is told by the zero bytes of its ASCII characters.
std::optional<std::endian> order_of_utf16(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE")) return std::endian::little;
  if (bytes.starts_with("\xFE\xFF")) return std::endian::big;
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 64);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t index = 0; index < 2 * pairs; ++index)
    zeros[index % 2] += bytes[index] == '\0' ? 1 : 0;
  if (bytes.size() % 2 != 0 || 2 * std::max(zeros[0], zeros[1]) <= pairs ||
      8 * std::min(zeros[0], zeros[1]) > pairs)
    return std::nullopt;
  return zeros[0] > zeros[1] ? std::endian::big : std::endian::little;
}

std::string from_utf16(std::string_view bytes, std::endian order) {
  constexpr char32_t replacement = 0xFFFD;
  const auto unit = [&](std::size_t at) -> char32_t {
    const auto first = static_cast<unsigned char>(bytes[at]);
    const auto second = static_cast<unsigned char>(bytes[at + 1]);
    return order == std::endian::big ? first << 8 | second : second << 8 | first;
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if (code >> 10 == 0xD800 >> 10 && at + 3 < bytes.size() && unit(at + 2) >> 10 == 0xDC00 >> 10) {
      at += 2;
      code = 0x10000 + ((code - 0xD800) << 10) + (unit(at) - 0xDC00);
    }
    append_utf8(text, code >= 0xD800 && code <= 0xDFFF ? replacement : code);
  }
  if (bytes.size() % 2 != 0) append_utf8(text, replacement);
  return text;
}

}  // namespace

std::string as_plain_text(std::string bytes) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  if (const std::optional<std::endian> order = order_of_utf16(bytes))
    bytes = from_utf16(bytes, *order);
  if (bytes.starts_with(byte_order_mark)) bytes.erase(0, byte_order_mark.size());
  for (std::size_t at = bytes.find('\r'); at != std::string::npos; at = bytes.find('\r', at + 1)) {
    if (bytes[at + 1] != '\n') bytes[at] = '\n';
  }
  return bytes;
}

std::optional<Character> decode_non_ascii(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const std::size_t bytes = std::countl_one(lead);
  if (bytes < 2 || bytes > 4 || bytes > text.size()) return std::nullopt;
  char32_t code = lead & (0x7FU >> bytes);
  for (const char byte : text.substr(1, bytes - 1)) {
    if ((static_cast<unsigned char>(byte) & 0xC0) != 0x80) return std::nullopt;
    code = (code << 6) | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  constexpr std::array<char32_t, 5> least_code = {0, 0, 0x80, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < least_code[bytes] || code > 0x10FFFF || is_surrogate) return std::nullopt;
  return Character{code, bytes};
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  int followers = code < 0x800 ? 1 : 2;
  if (code >= 0x10000) followers = 3;
  text += static_cast<char>(0xFF80U >> followers | code >> (6 * followers));
  while (followers-- > 0) text += static_cast<char>(0x80 | (code >> (6 * followers) & 0x3F));
}

std::optional<std::string_view> ascii_for(char32_t code) {
  const auto is_among = [&](std::u32string_view codes) {
    return codes.find(code) != std::u32string_view::npos;
  };
  if (is_among(U"\u2212\u2010\u2011\u2012\u2013")) return "-";
  if (is_among(U"\u00A0\u202F\u205F\u3000") || (code >= 0x2000 && code <= 0x200A)) return " ";
  if (is_among(U"\u200B\u2060\uFEFF")) return "";
  if (is_among(U"\u00B7\u00D7\u2217\u22C5")) return "*";
  if (code == 0x2264) return "<=";
  if (code == 0x2265) return ">=";
  return std::nullopt;
}

std::string as_utf8(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto byte = static_cast<unsigned char>(text.front());
    const Character plain{byte, 1};
    const Character character = byte < 0x80 ? plain : decode_non_ascii(text).value_or(plain);
    append_utf8(result, character.code);
    text.remove_prefix(character.bytes);
  }
  return result;
}

}  // namespace pdec::formats
