// A line on the terminal that shows how far a long run is, and how long it still needs.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "runner/stopwatch.h"

namespace pdec {

class ProgressBar {
 public:
  // It counts `unit`s. Without one, it stays hidden.
  explicit ProgressBar(std::string unit = "step");
  ~ProgressBar();  // erases the line
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  bool is_visible() const { return is_visible_; }

  // Draws only on a terminal, and only once the run has proved long.
  void update(std::int64_t done, std::int64_t total);

 private:
  std::string unit_;
  bool is_visible_;
  Stopwatch stopwatch_;
  std::optional<std::int64_t> done_before_;  // a run may begin in the middle
  double next_drawing_ = 0.5;                // seconds into the run
  bool is_shown_ = false;
};

}  // namespace pdec
