#include "dsl/source.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "dsl/diagnostic.h"
#include "formats/encoding.h"

namespace pdec {
namespace {

// In code, that is. A file's name stays as it is, and a comment may be Latin-1.
std::string without_pasted_signs(std::string_view text) {
  constexpr char32_t latin_no_break_space = 0xA0;
  std::string plain;
  while (!text.empty()) {
    std::size_t length = 1;
    if (text.front() == '#') {
      length = std::min(text.find('\n'), text.size());
      plain += formats::as_utf8(text.substr(0, length));
    } else if (const auto byte = static_cast<unsigned char>(text.front()); byte < 0x80) {
      if (byte == '"') length = std::min(text.find_first_of("\"\n", 1), text.size() - 1) + 1;
      plain += text.substr(0, length);
    } else {
      const formats::Character stray{byte == latin_no_break_space ? latin_no_break_space : 0, 1};
      const formats::Character character = formats::decode_non_ascii(text).value_or(stray);
      length = character.bytes;
      plain += formats::ascii_for(character.code).value_or(text.substr(0, length));
    }
    text.remove_prefix(length);
  }
  return plain;
}

}  // namespace

std::string_view Span::text() const {
  return std::string_view(source->text).substr(begin, end - begin);
}

std::size_t Span::line() const {
  return source->first_line +
         std::ranges::count(std::string_view(source->text).substr(0, begin), '\n');
}

std::size_t Span::line_begin() const {
  const std::size_t newline = std::string_view(source->text).substr(0, begin).rfind('\n');
  return newline == std::string_view::npos ? 0 : newline + 1;
}

std::size_t Span::column() const {
  return 1 + count_characters(line_text().substr(0, begin - line_begin()));
}

std::string_view Span::line_text() const {
  const std::string_view rest = std::string_view(source->text).substr(line_begin());
  return rest.substr(0, rest.find('\n'));
}

std::size_t count_characters(std::string_view utf8) {
  return std::ranges::count_if(utf8, starts_character);
}

Source make_source(std::string name, std::string text, std::size_t first_line) {
  text = without_pasted_signs(formats::as_plain_text(std::move(text)));
  return std::make_shared<const SourceFile>(
      SourceFile{std::move(name), std::move(text), first_line});
}

std::filesystem::path identity_of(const std::filesystem::path& path) {
  std::error_code ignored;  // a file that is not there is reported when it is read
  const std::filesystem::path canonical = std::filesystem::canonical(path, ignored);
  return canonical.empty() ? path : canonical;
}

Source read_source(const std::filesystem::path& path, const Span& requested_at) {
  std::ifstream file(path, std::ios::binary);
  std::string text;
  std::array<char, 4096> block{};
  while (file && text.size() <= longest_source) {
    file.read(block.data(), block.size());
    text.append(block.data(), file.gcount());
  }
  if (text.size() > longest_source) {
    throw Error(requested_at, "cannot read '{}': a program may have at most {} MB", path.string(),
                longest_source >> 20);
  }
  if (!file.eof()) {
    throw Error(requested_at, "cannot read '{}': {}", path.string(),
                std::generic_category().message(errno));
  }
  return make_source(path.string(), std::move(text));
}

}  // namespace pdec
