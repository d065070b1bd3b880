#include "formats/csv_cells.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <string>

#include "formats/encoding.h"

namespace pdec::formats {
namespace {

bool is_space(char sign) { return sign == ' ' || sign == '\t' || sign == '\r'; }
bool is_digit(char sign) { return sign >= '0' && sign <= '9'; }

std::string_view without_spaces(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

bool is_spreadsheet_error(std::string_view text) {
  constexpr auto errors = std::to_array<std::string_view>(
      {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#NV"});
  return std::ranges::any_of(errors,
                             [&](std::string_view error) { return text.starts_with(error); });
}

std::string_view without_quotes(std::string_view cell) {
  cell = without_spaces(cell);
  const bool is_quoted = cell.size() > 1 && cell.front() == '"' && cell.back() == '"';
  return is_quoted ? without_spaces(cell.substr(1, cell.size() - 2)) : cell;
}

std::optional<double> plain_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool is_whole_cell = error == std::errc() && end == text.data() + text.size();
  return is_whole_cell && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

// With a pasted minus sign or space, a decimal comma and Fortran's exponent as C writes them.
std::string respelled(std::string_view cell) {
  const std::string text = as_utf8(cell);
  std::string plain;
  for (std::string_view rest = text; !rest.empty();) {
    const std::optional<Character> character = decode_non_ascii(rest);
    const std::string_view sign = rest.substr(0, character ? character->bytes : 1);
    plain += character ? ascii_for(character->code).value_or(sign) : sign;
    rest.remove_prefix(sign.size());
  }
  std::ranges::replace(plain, ',', '.');
  std::ranges::replace_if(plain, [](char sign) { return sign == 'D' || sign == 'd'; }, 'e');
  return std::string(without_spaces(plain));
}

}  // namespace

void split_cells(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  const auto add = [&](std::string_view cell) {
    if (separator != ' ' || !cell.empty()) cells.push_back(without_quotes(cell));
  };
  bool is_quoted = false;
  std::size_t begin = 0;
  std::size_t end = 0;
  for (; end < line.size(); ++end) {
    const char sign = line[end];
    if (sign >= '-' && sign != separator) continue;  // digits, points and letters
    if (sign == '"') is_quoted = !is_quoted;
    if (is_quoted) continue;
    if (sign == '#' && !is_spreadsheet_error(line.substr(end))) break;
    if (separator == ' ' ? !is_space(sign) : sign != separator) continue;
    add(line.substr(begin, end - begin));
    begin = end + 1;
  }
  add(line.substr(begin, end - begin));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

std::optional<double> number_in(std::string_view cell) {
  if (const std::optional<double> value = plain_number(cell)) return value;
  const std::string text = respelled(cell);
  const bool has_plus = text.starts_with('+') && !text.starts_with("+-");
  return plain_number(std::string_view(text).substr(has_plus ? 1 : 0));
}

bool may_group_thousands(std::string_view cell) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t comma = cell.find(',');
  return comma >= 1 && comma <= 3 && cell.front() != '0' && cell.size() == comma + 4 &&
         std::ranges::all_of(cell.substr(comma + 1), is_digit);
}

bool is_meant_as_number(std::string_view cell) {
  std::string text = respelled(cell);
  text.erase(0, text.find_first_not_of("+-"));
  std::ranges::transform(text, text.begin(), [](unsigned char sign) { return std::tolower(sign); });
  constexpr auto absent = std::to_array<std::string_view>(
      {"", "nan", "na", "n/a", "null", "none", "inf", "infinity", "?"});
  if (is_spreadsheet_error(cell) || std::ranges::count(absent, text) > 0) return true;
  const auto letters =
      std::ranges::count_if(text, [](unsigned char sign) { return std::isalpha(sign) != 0; });
  const auto digits = std::ranges::count_if(text, is_digit);
  return digits > 0 && letters <= 2 &&
         (std::isalpha(static_cast<unsigned char>(text.front())) == 0 || digits > 2 * letters);
}

}  // namespace pdec::formats
