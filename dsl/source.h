// Source text, and places in it.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace pdec {

struct SourceFile {
  std::string name;  // as errors show it: a path, or a flag such as "--solve"
  std::string text;
  std::size_t first_line = 1;
};

using Source = std::shared_ptr<const SourceFile>;

// A range of bytes in a source. The default span is no place at all.
struct Span {
  Source source;
  std::size_t begin = 0;
  std::size_t end = 0;

  std::string_view text() const;
  std::size_t line() const;    // from 1
  std::size_t column() const;  // from 1, in characters
  std::size_t line_begin() const;
  std::string_view line_text() const;
  Span through(const Span& last) const { return {source, begin, last.end}; }
};

// In bytes. The bound also ends the reading of a device that never ends.
constexpr std::size_t longest_source = std::size_t{16} << 20;

Source make_source(std::string name, std::string text, std::size_t first_line = 1);

// Throws an Error at `requested_at` if the file cannot be read.
Source read_source(const std::filesystem::path& path, const Span& requested_at = {});

// The same for all names of one file.
std::filesystem::path identity_of(const std::filesystem::path& path);

inline bool starts_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0) != 0x80;
}

std::size_t count_characters(std::string_view utf8);

}  // namespace pdec
