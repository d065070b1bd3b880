#include "runner/interruption.h"

#include <unistd.h>

#include <atomic>
#include <string_view>

namespace pdec {
namespace {

std::atomic<int> arrived = 0;  // the signal
std::atomic<int> living = 0;   // how many Interruptions there are

}  // namespace

Interruption::Interruption(std::initializer_list<int> signals) {
  struct sigaction action{};
  action.sa_handler = [](int signal) { arrived = signal; };
  for (const int signal : signals) {
    struct sigaction earlier{};
    sigaction(signal, &action, &earlier);
    earlier_.emplace_back(signal, earlier);
  }
  ++living;
}

Interruption::~Interruption() {
  --living;
  for (const auto& [signal, action] : earlier_) sigaction(signal, &action, nullptr);
}

int Interruption::pending() { return arrived; }
void Interruption::forget() { arrived = 0; }
bool Interruption::is_possible() { return living > 0; }

const char* message_for(int signal) {
  return signal == SIGINT ? "\ninterrupted\n" : "\nterminated\n";
}

void die_of(int signal) {
  const std::string_view message = message_for(signal);
  [[maybe_unused]] const ssize_t ignored = write(STDERR_FILENO, message.data(), message.size());
  std::signal(signal, SIG_DFL);
  sigset_t own;
  sigemptyset(&own);
  sigaddset(&own, signal);
  pthread_sigmask(SIG_UNBLOCK, &own, nullptr);
  raise(signal);
  _exit(128 + signal);  // the first process of a container survives that
}

void handle_signals() {
  for (const int signal : {SIGINT, SIGTERM}) {
    // A shell starts a job in the background with SIGINT ignored, and that must stay so.
    if (std::signal(signal, die_of) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace pdec
