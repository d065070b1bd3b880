// The governor on a made-up machine, whose times are given.
#include "runtime/governor.h"

#include <gtest/gtest.h>

namespace pdec::runtime {
namespace {

constexpr int tasks = 64;
constexpr int runs = 2000;
constexpr double seconds_alone = 1e-3;  // of a run

// The time of all runs, over that of one thread.
double relative_time(Governor& governor, double speed_of_team) {
  double total = 0;
  for (int run = 0; run < runs; ++run) {
    const std::int64_t alone = governor.tasks_to_take_alone(&governor, tasks);
    const double first = seconds_alone * static_cast<double>(alone) / tasks;
    const double rest = (seconds_alone - first) / speed_of_team;
    if (alone > 0) governor.note_alone(alone, first);
    if (alone < tasks) governor.note_shared(tasks - alone, rest);
    total += first + rest;
  }
  return total / (runs * seconds_alone);
}

TEST(Governor, KeepsNearlyAllThatThreadsGain) {
  Governor governor;
  EXPECT_LT(relative_time(governor, 2), 0.51);
}

TEST(Governor, LosesLittleHoweverSlowThreadsAre) {
  for (const double speed : {0.99, 0.7, 0.25, 0.05}) {
    Governor governor;
    EXPECT_LT(relative_time(governor, speed), 1.04) << speed;
  }
}

TEST(Governor, TriesAgainSoonAfterOneHiccup) {
  Governor governor;
  const std::int64_t alone = governor.tasks_to_take_alone(&governor, tasks);
  governor.note_alone(alone, seconds_alone * static_cast<double>(alone) / tasks);
  governor.note_shared(tasks - alone, 20 * seconds_alone);
  EXPECT_LT(relative_time(governor, 2), 0.52);
}

TEST(Governor, FollowsAChangeOfTheLoad) {
  Governor governor;
  relative_time(governor, 2);
  EXPECT_LT(relative_time(governor, 0.25), 1.06);
  EXPECT_LT(relative_time(governor, 2), 0.56);
}

}  // namespace
}  // namespace pdec::runtime
