#include "runtime/team.h"

#include <sched.h>

#include <algorithm>
#include <chrono>
#include <system_error>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace pdec::runtime {
namespace {

// Spinning is quickest, but ruinous if another process has the core that is waited for.
std::uint32_t wait_for_change(const std::atomic<std::uint32_t>& value, std::uint32_t old) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point patience = Clock::now() + std::chrono::microseconds(50);
  while (value.load() == old) {
    if (Clock::now() > patience) value.wait(old);
  }
  return value.load();
}

}  // namespace

#if defined(__x86_64__)
FlushSubnormals::FlushSubnormals() : saved_(_mm_getcsr()) {
  constexpr unsigned flush_results_and_operands = 0x8040;
  _mm_setcsr(saved_ | flush_results_and_operands);
}

FlushSubnormals::~FlushSubnormals() { _mm_setcsr(saved_); }
#else
FlushSubnormals::FlushSubnormals() = default;
FlushSubnormals::~FlushSubnormals() = default;
#endif

Team::Team(int size) {
  for (int member = 1; member < size; ++member) {
    try {
      workers_.emplace_back([this, member] { work(member); });
    } catch (const std::system_error&) {
      break;  // the result does not depend on the team's size
    }
  }
}

Team::~Team() { start(nullptr, nullptr); }

void Team::start(Call call, const void* task) {
  call_ = call;
  task_ = task;
  busy_ = static_cast<std::uint32_t>(workers_.size());
  ++round_;
  round_.notify_all();
}

void Team::wait() {
  for (std::uint32_t busy = busy_.load(); busy != 0;) busy = wait_for_change(busy_, busy);
}

void Team::work(int member) {
  const FlushSubnormals flush;
  for (std::uint32_t round = 0;;) {
    round = wait_for_change(round_, round);
    if (call_ == nullptr) return;
    call_(task_, member);
    if (--busy_ == 0) busy_.notify_one();
  }
}

int available_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

}  // namespace pdec::runtime
