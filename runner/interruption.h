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
  static bool is_possible();  // whether any Interruption lives

 private:
  std::vector<std::pair<int, struct sigaction>> earlier_;
};

// Thrown to clean up before the process ends by the signal. It is no std::exception, so that
// nothing reports it as an error.
struct Interrupted {
  int signal = 0;
};

const char* message_for(int signal);

// Writes that message, and ends the process by the signal, so that a shell that runs a loop stops
// too.
[[noreturn]] void die_of(int signal);

// From now on SIGINT and SIGTERM call die_of, and a closed pipe or a limit on the size of files
// is an error like any other.
void handle_signals();

}  // namespace pdec
