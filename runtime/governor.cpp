#include "runtime/governor.h"

#include <algorithm>
#include <utility>

namespace pdec::runtime {
namespace {

// In every eighth run of a job, an eighth of its tasks is timed alone.
constexpr std::int64_t sampling_period = 8;

// The share of the time that may be lost in trying the threads again.
constexpr double allowance = 0.02;

// Threads that gain less than this are not worth their cores.
constexpr double least_gain = 1.1;

// In seconds: enough to ride out a hiccup of the system, but not a lasting change.
constexpr double most_credit = 0.02;

// What is left of a debt that is let off: a short while alone, after which the load is looked at.
constexpr double token_debt = 1e-5;

// A sample is short, so one interruption can make it far too slow. The time that is known for a
// task therefore rises by at most this factor, though it may fall at once.
constexpr double fastest_rise = 1.25;

}  // namespace

Governor::Pace& Governor::pace_of(const void* job) {
  const auto known = std::ranges::find(paces_, job, &Pace::job);
  if (known != paces_.end()) return *known;
  return paces_[jobs_seen_++ % paces_.size()] = {.job = job};
}

std::int64_t Governor::tasks_to_take_alone(const void* job, std::int64_t count) {
  current_ = &pace_of(job);
  if (credit_ < 0) return count;
  const bool is_sampled = current_->runs++ % sampling_period == 0;
  return is_sampled ? (count + sampling_period - 1) / sampling_period : 0;
}

void Governor::note_alone(std::int64_t tasks, double seconds) {
  const double measured = seconds / static_cast<double>(tasks);
  double& known = current_->seconds_alone;
  known = known == 0 ? measured : std::min(measured, fastest_rise * known);
  if (credit_ < 0) credit_ += allowance * seconds;
}

void Governor::note_shared(std::int64_t tasks, double seconds) {
  const double affordable = static_cast<double>(tasks) * current_->seconds_alone / least_gain;
  credit_ = std::min(credit_ + affordable - seconds, most_credit);
  if (credit_ == most_credit) is_trusted_ = true;
  if (credit_ < 0 && std::exchange(is_trusted_, false)) credit_ = std::max(credit_, -token_debt);
}

}  // namespace pdec::runtime
