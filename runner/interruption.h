// Turns signals into a flag, so that a run can stop between two steps.
#pragma once

#include <csignal>
#include <initializer_list>
#include <utility>
#include <vector>

namespace pdec {

// While it lives, the signals are caught. They also end a wait for input.
class Interruption {
 public:
  Interruption(std::initializer_list<int> signals);
  ~Interruption();
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;

  // The signal that has arrived, or 0.
  static int pending();
  static void forget();

 private:
  std::vector<std::pair<int, struct sigaction>> earlier_;
};

}  // namespace pdec
