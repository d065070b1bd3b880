#include "compiler/cli/repl/terminal_plot.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "runner/errors.h"

namespace pdec::repl {
namespace {

constexpr int label_width = 11;
constexpr std::string_view plain_colours = "\033[0m";

using Rows = std::vector<std::string>;

std::string repeated(std::string_view text, int count) {
  std::string result;
  for (int index = 0; index < count; ++index) result += text;
  return result;
}

// With as many digits as tell the two ends apart.
std::string label(double value, const Extent& extent) {
  const double size = std::max(std::abs(extent.low), std::abs(extent.high));
  const int digits =
      4 + static_cast<int>(std::max(0.0, std::log10(size / (extent.high - extent.low))));
  return fmt::format("{:.{}g}", value, digits);
}

std::string framed(const Rows& rows, int columns, const std::string& vertical_name,
                   const Extent& vertical, const formats::NamedAxis& horizontal) {
  const std::string top = label(vertical.high, vertical);
  const std::string bottom = label(vertical.low, vertical);
  const auto margin = std::ranges::max({std::size_t{label_width - 1}, top.size(), bottom.size()});
  std::string text = fmt::format("{:{}} {}\n", "", margin, printable(vertical_name));
  for (std::size_t row = 0; row < rows.size(); ++row) {
    std::string mark = row == 0 ? top : "";
    if (row + 1 == rows.size()) mark = bottom;
    text += fmt::format("{:>{}} {}{}\n", mark, margin, mark.empty() ? "│" : "┤", rows[row]);
  }
  const Extent extent{horizontal.from, horizontal.to};
  const int third = columns / 3;
  return text + fmt::format("{0:{1}} └{2}\n{0:{1}}  {3:<{6}}{4:^{7}}{5:>{6}}\n", "", margin,
                            repeated("─", columns), label(horizontal.from, extent), horizontal.name,
                            label(horizontal.to, extent), third, columns - 2 * third);
}

// Braille patterns have two dots by four in each character.
class Dots {
 public:
  Dots(int columns, int rows)
      : columns_(columns), rows_(rows), patterns_(static_cast<std::size_t>(columns) * rows) {}

  // Between shares of the width and the height.
  void add_line(double from_x, double from_y, double to_x, double to_y) {
    const double length =
        std::max(2 * columns_ * std::abs(to_x - from_x), 4 * rows_ * std::abs(to_y - from_y));
    const int pieces = 1 + static_cast<int>(length);
    for (int piece = 0; piece <= pieces; ++piece) {
      const double share = static_cast<double>(piece) / pieces;
      add(std::lerp(from_x, to_x, share), std::lerp(from_y, to_y, share));
    }
  }

  Rows text() const {
    Rows rows(rows_);
    for (std::size_t cell = 0; cell < patterns_.size(); ++cell) {
      const unsigned pattern = patterns_[cell];
      // U+2800 plus the pattern, in UTF-8.
      const std::string character = {'\xE2', static_cast<char>(0xA0 | (pattern >> 6)),
                                     static_cast<char>(0x80 | (pattern & 0x3F))};
      rows[cell / columns_] += pattern == 0 ? " " : character;
    }
    return rows;
  }

 private:
  void add(double x, double y) {
    constexpr std::array<std::array<unsigned, 2>, 4> bits = {
        {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}};
    const long column = std::lround(x * (2 * columns_ - 1));
    const long row = std::lround((1 - y) * (4 * rows_ - 1));
    patterns_.at(row / 4 * columns_ + column / 2) |= bits[row % 4][column % 2];
  }

  int columns_;
  int rows_;
  std::vector<unsigned> patterns_;
};

std::string curve(const Picture& picture, const Extent& values, int columns, int rows) {
  const formats::NamedAxis& axis = picture.axes.front();
  const Extent positions{axis.from, axis.to};
  Dots dots(columns, rows);
  for (std::size_t point = 0; point < picture.values.size(); ++point) {
    if (!std::isfinite(picture.values[point])) continue;
    const std::size_t before =
        point > 0 && std::isfinite(picture.values[point - 1]) ? point - 1 : point;
    dots.add_line(
        positions.share_of(axis.positions[before]), values.share_of(picture.values[before]),
        positions.share_of(axis.positions[point]), values.share_of(picture.values[point]));
  }
  return framed(dots.text(), columns, picture.name, values, axis);
}

// `layer` is 38 for the character and 48 for its background.
std::string colour_code(int layer, double share, Screen::Colours colours) {
  const auto [red, green, blue] =
      std::isfinite(share) ? colour_of(share) : std::array{128, 128, 128};
  if (colours == Screen::Colours::Direct)
    return fmt::format("\033[{};2;{};{};{}m", layer, red, green, blue);
  // The cube of the 256 colours has the levels 0, 95, 135, ..., 255.
  const auto level = [](int channel) {
    return channel < 48 ? 0 : std::max(1, (channel - 35) / 40);
  };
  return fmt::format("\033[{};5;{}m", layer, 16 + 36 * level(red) + 6 * level(green) + level(blue));
}

// With colours, a character shows two values, one above the other.
std::string shaded_cell(double upper, double lower, Screen::Colours colours) {
  constexpr std::string_view shades = " .:-=+*#%@";
  if (colours != Screen::Colours::None)
    return colour_code(38, upper, colours) + colour_code(48, lower, colours) + "▀";
  const double share = (upper + lower) / 2;
  if (!std::isfinite(share)) return "?";
  return {shades[std::lround(std::clamp(share, 0.0, 1.0) * (shades.size() - 1))]};
}

std::string colour_map(const Picture& picture, const Extent& values, int columns, int rows,
                       Screen::Colours colours) {
  const std::string_view end = colours == Screen::Colours::None ? "" : plain_colours;
  const Extent horizontal{picture.axes[0].from, picture.axes[0].to};
  const Extent vertical{picture.axes[1].from, picture.axes[1].to};
  Rows lines(rows);
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      const auto share_at = [&](double depth) {
        return values.share_of(picture.value_at(horizontal.at_share((column + 0.5) / columns),
                                                vertical.at_share(1 - (row + depth) / rows)));
      };
      lines[row] += shaded_cell(share_at(0.25), share_at(0.75), colours);
    }
    lines[row] += end;
  }
  constexpr int bar_length = 20;
  std::string bar;
  for (int cell = 0; cell < bar_length; ++cell) {
    const double share = cell / (bar_length - 1.0);
    bar += shaded_cell(share, share, colours);
  }
  return framed(lines, columns, picture.axes[1].name, vertical, picture.axes[0]) +
         fmt::format("{:{}} {}: {} {}{} {}\n", "", label_width, printable(picture.name),
                     label(values.low, values), bar, end, label(values.high, values));
}

}  // namespace

Screen screen_of_standard_output() {
  Screen screen;
  winsize size{};
  if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 && size.ws_row > 0)
    screen = {size.ws_col, size.ws_row};
  if (!has_colour(STDOUT_FILENO)) return screen;
  const char* kind = std::getenv("COLORTERM");
  const std::string_view name = kind == nullptr ? "" : kind;
  screen.colours =
      name == "truecolor" || name == "24bit" ? Screen::Colours::Direct : Screen::Colours::Indexed;
  return screen;
}

std::string terminal_plot(const Picture& picture, const Screen& screen) {
  // The labels and the next prompt stay on the screen with it.
  const int rows = std::clamp(screen.rows - 7, 4, 24);
  const int columns = std::clamp(screen.columns - label_width - 3, 12, 100);
  Extent values;
  values.include(picture.values);
  if (picture.axes.size() == 1) return curve(picture, values.drawable(), columns, rows);
  return colour_map(picture, values.drawable(), std::min(columns, 3 * rows), rows, screen.colours);
}

}  // namespace pdec::repl
