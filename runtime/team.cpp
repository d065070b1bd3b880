#include "runtime/team.h"

#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>
#include <system_error>

#include "runtime/subnormals.h"

namespace pdec::runtime {
namespace {

using Clock = std::chrono::steady_clock;

template <typename Action>
double seconds_of(const Action& action) {
  const Clock::time_point start = Clock::now();
  action();
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// The fourth word of /proc/loadavg is "running/all" threads of the machine, and counts the caller.
bool are_all_cores_busy() {
  static const long cores = sysconf(_SC_NPROCESSORS_ONLN);
  const int file = open("/proc/loadavg", O_RDONLY | O_CLOEXEC);
  if (file < 0) return false;
  std::array<char, 128> bytes{};
  const ssize_t size = read(file, bytes.data(), bytes.size());
  close(file);
  std::string_view text(bytes.data(), std::max<ssize_t>(size, 0));
  text = text.substr(0, text.find('/'));
  text.remove_prefix(text.rfind(' ') + 1);
  long running = 0;
  std::from_chars(text.data(), text.data() + text.size(), running);
  return running >= cores;
}

}  // namespace

void Signal::set(std::uint32_t value) {
  value_ = value;
  wake_sleepers();
}

void Signal::raise() {
  ++value_;
  wake_sleepers();
}

void Signal::wake_sleepers() {
  if (sleepers_ > 0) value_.notify_all();
}

// Spinning is quickest, but ruinous if another process has the core that is waited for.
std::uint32_t Signal::wait_for_change(std::uint32_t old) const {
  const Clock::time_point patience = Clock::now() + std::chrono::microseconds(200);
  while (value() == old) {
    if (Clock::now() < patience) continue;
    ++sleepers_;
    value_.wait(old);
    --sleepers_;
  }
  return value();
}

void Signal::wait_until(std::uint32_t least) const {
  std::uint32_t now = value();
  while (now < least) now = wait_for_change(now);
}

Team::Team(int size, Sharing sharing) : sharing_(sharing) {
  for (int member = 1; member < size; ++member) {
    try {
      workers_.emplace_back([this, member] { serve(member); });
    } catch (const std::system_error&) {
      break;  // the result does not depend on the team's size
    }
  }
}

Team::~Team() {
  is_dismissed_ = true;
  round_.raise();
}

void Team::run(const Job& job, const std::function<void()>& whole) {
  if (size() == 1 || job.count == 1) return whole();
  if (sharing_ == Sharing::Always) return run_together(0, job.count);
  if (!has_just_shared_ && finds_no_core()) return whole();
  std::int64_t alone = governor_.tasks_to_take_alone(job.key, job.count);
  const bool is_timed = alone > 0;
  // The caller takes the first shared task, and from then on about every size()-th.
  while (alone % size() != job.callers_task % size()) ++alone;
  has_just_shared_ = alone < job.count;
  if (!has_just_shared_) return governor_.note_alone(job.count, seconds_of(whole));

  const double seconds = seconds_of([&] { run_alone(alone); });
  if (is_timed) governor_.note_alone(alone, seconds);
  governor_.note_shared(job.count - alone, seconds_of([&] { run_together(alone, job.count); }));
}

// Trying the threads beside another process would cost a few of the system's time slices, and
// looking at the load first is cheap.
bool Team::finds_no_core() {
  const Clock::time_point now = Clock::now();
  if (now >= busy_until_ && are_all_cores_busy()) busy_until_ = now + std::chrono::milliseconds(2);
  return now < busy_until_;
}

void Team::run_alone(std::int64_t count) {
  for (std::int64_t number = 0; number < count; ++number) call_(work_, {number, 0, 1});
}

void Team::run_together(std::int64_t first, std::int64_t end) {
  end_ = end;
  done_.set(0);
  untaken_ = end - first;
  round_.raise();
  take_tasks(0);
  done_.wait_until(static_cast<std::uint32_t>(end - first));
}

// A member reads the job only once it holds a task, which keeps the job from ending.
void Team::take_tasks(int member) {
  for (std::int64_t left = untaken_.load(); left > 0;) {
    if (!untaken_.compare_exchange_weak(left, left - 1)) continue;
    call_(work_, {end_ - left, member, size()});
    done_.raise();
    left = untaken_.load();
  }
}

void Team::serve(int member) {
  const FlushSubnormals flush;
  for (std::uint32_t round = 0;;) {
    round = round_.wait_for_change(round);
    if (is_dismissed_) return;
    take_tasks(member);
  }
}

int available_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

}  // namespace pdec::runtime
