#include "runner/progress_bar.h"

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

ProgressBar::ProgressBar(std::string unit)
    : unit_(std::move(unit)), is_visible_(!unit_.empty() && isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (is_shown_) std::fputs(erase_line, stderr);
}

void ProgressBar::update(std::int64_t done, std::int64_t total) {
  constexpr std::size_t length = 24;
  if (!is_visible_) return;
  const auto share_of = [&](std::int64_t count) {
    return static_cast<double>(count) / static_cast<double>(total);
  };
  if (!done_before_) done_before_ = done - 1;
  const double seconds = stopwatch_.seconds();
  if (seconds < next_drawing_) return;
  next_drawing_ = seconds + 0.1;
  is_shown_ = true;
  const double left = seconds * share_of(total - done) / share_of(done - *done_before_);
  const std::string filled(static_cast<std::size_t>(share_of(done) * length), '#');
  const std::string line =
      fmt::format("{}[{:<{}}] {:3.0f}%  {} {} of {}, {} left", erase_line, filled, length,
                  100 * share_of(done), unit_, done, total, duration_text(left));
  std::fputs(line.c_str(), stderr);
}

}  // namespace pdec
