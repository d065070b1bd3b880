#include "compiler/cli/progress_bar.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>

namespace pdec {
namespace {

constexpr const char* erase_line = "\r\033[K";

std::string duration_text(double seconds) {
  const auto whole = static_cast<std::int64_t>(std::ceil(seconds));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

}  // namespace

ProgressBar::ProgressBar() : is_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (is_shown_) std::fputs(erase_line, stderr);
}

void ProgressBar::update(std::int64_t steps_done, std::int64_t total_steps, double seconds) {
  constexpr std::size_t length = 24;
  if (!is_terminal_ || seconds < next_drawing_) return;
  next_drawing_ = seconds + 0.1;
  is_shown_ = true;
  const double share = static_cast<double>(steps_done) / static_cast<double>(total_steps);
  const std::string filled(static_cast<std::size_t>(share * length), '#');
  const std::string line = fmt::format("{}[{:<{}}] {:3.0f}%  step {} of {}, {} left", erase_line,
                                       filled, length, 100 * share, steps_done, total_steps,
                                       duration_text(seconds * (1 - share) / share));
  std::fputs(line.c_str(), stderr);
}

}  // namespace pdec
