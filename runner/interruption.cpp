#include "runner/interruption.h"

#include <atomic>

namespace pdec {
namespace {

std::atomic<int> arrived = 0;

}  // namespace

Interruption::Interruption(std::initializer_list<int> signals) {
  struct sigaction action{};
  action.sa_handler = [](int signal) { arrived = signal; };
  for (const int signal : signals) {
    struct sigaction earlier{};
    sigaction(signal, &action, &earlier);
    earlier_.emplace_back(signal, earlier);
  }
}

Interruption::~Interruption() {
  for (const auto& [signal, action] : earlier_) sigaction(signal, &action, nullptr);
}

int Interruption::pending() { return arrived; }
void Interruption::forget() { arrived = 0; }

}  // namespace pdec
