#include "dsl/diagnostic.h"

#include <algorithm>
#include <cctype>

namespace pdec {
namespace {

// Insertions, deletions, replacements and swaps of neighbours. Letter case is free.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(from[i - 1])) ==
           std::tolower(static_cast<unsigned char>(to[j - 1]));
  };
  std::vector distance(from.size() + 1, std::vector<std::size_t>(to.size() + 1));
  for (std::size_t i = 0; i <= from.size(); ++i) distance[i][0] = i;
  for (std::size_t j = 0; j <= to.size(); ++j) distance[0][j] = j;
  for (std::size_t i = 1; i <= from.size(); ++i) {
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t replaced = distance[i - 1][j - 1] + (same(i, j) ? 0 : 1);
      distance[i][j] = std::min({distance[i - 1][j] + 1, distance[i][j - 1] + 1, replaced});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        distance[i][j] = std::min(distance[i][j], distance[i - 2][j - 2] + 1);
      }
    }
  }
  return distance[from.size()][to.size()];
}

std::string painted(std::string_view text, std::string_view code, Colour colour) {
  if (colour == Colour::Off) return std::string(text);
  return fmt::format("\033[{}m{}\033[0m", code, text);
}

// The source line, cut to the span's surroundings if it is very long, and a caret under it.
std::string excerpt(const Span& span, Colour colour) {
  constexpr std::size_t context = 120;
  const std::string_view line = span.line_text();
  const std::size_t at = std::min(span.begin - span.line_begin(), line.size());
  std::size_t from = at > context ? at - context : 0;
  std::size_t to = std::min(line.size(), at + context);
  while (from > 0 && !starts_character(line[from])) --from;
  while (to < line.size() && !starts_character(line[to])) ++to;

  const std::size_t indent = count_characters(line.substr(from, at - from));
  const std::size_t length =
      count_characters(line.substr(at, std::min(span.end - span.begin, to - at)));
  const std::string caret = "^" + std::string(std::max<std::size_t>(length, 1) - 1, '~');
  return fmt::format("  {}\n  {}{}\n", printable(line.substr(from, to - from)),
                     std::string(indent, ' '), painted(caret, "1;32", colour));
}

}  // namespace

std::string printable(std::string_view text) {
  std::string shown(text);
  const auto is_control = [](unsigned char byte) { return std::iscntrl(byte) != 0; };
  std::ranges::replace_if(shown, is_control, ' ');
  return shown;
}

std::string place_of(const Span& span) {
  if (!span.source) return "pdec";
  return printable(fmt::format("{}:{}:{}", span.source->name, span.line(), span.column()));
}

Error Error::suggest(std::string_view word, const std::vector<std::string>& candidates) const {
  constexpr std::size_t longest_word = 64;
  if (word.size() > longest_word) return *this;
  std::size_t least = std::min<std::size_t>(count_characters(word) / 3, 3) + 1;
  const std::string* closest = nullptr;
  for (const std::string& candidate : candidates) {
    if (candidate == word || candidate.size() > longest_word) continue;
    const std::size_t distance = edit_distance(word, candidate);
    if (distance < least) {
      least = distance;
      closest = &candidate;
    }
  }
  return closest == nullptr ? *this : help("did you mean '{}'?", *closest);
}

Error Error::exits_with(ExitCode code) const {
  Error changed = *this;
  changed.exit_code_ = code;
  return changed;
}

Error Error::placed_at(std::string place) const {
  Error changed = *this;
  changed.place_ = std::move(place);
  return changed;
}

std::string Error::render(Colour colour) const {
  std::string text = fmt::format("{}: {} {}\n", place_.empty() ? place_of(span_) : place_,
                                 painted("error:", "1;31", colour), printable(message_));
  if (span_.source) text += excerpt(span_, colour);
  if (!help_.empty()) {
    text += fmt::format("{} {}\n", painted("help:", "1;36", colour), printable(help_));
  }
  return text;
}

std::string warning_line(const Span& span, std::string_view what) {
  return fmt::format("{}: warning: {}\n", place_of(span), printable(what));
}

}  // namespace pdec
