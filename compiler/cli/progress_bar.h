// A line on the terminal that shows how far a long run is, and how long it still needs.
#pragma once

#include <cstdint>
#include <string>

namespace pdec {

class ProgressBar {
 public:
  ProgressBar();
  ~ProgressBar();  // erases the line
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  // Draws only on a terminal, and only once the run has proved long.
  void update(std::int64_t steps_done, std::int64_t total_steps, double seconds);

 private:
  bool is_terminal_;
  double next_drawing_ = 0.5;  // seconds into the run
  bool is_shown_ = false;
};

}  // namespace pdec
