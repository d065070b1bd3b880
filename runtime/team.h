// The threads of one solver.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <thread>
#include <vector>

#include "runtime/governor.h"

namespace pdec::runtime {

// A count that one thread raises and others wait for. It has a cache line to itself.
class alignas(64) Signal {
 public:
  std::uint32_t value() const { return value_.load(); }
  void set(std::uint32_t value);
  void raise();
  // It spins briefly, and then sleeps.
  std::uint32_t wait_for_change(std::uint32_t old) const;
  void wait_until(std::uint32_t least) const;

 private:
  void wake_sleepers();

  std::atomic<std::uint32_t> value_ = 0;
  // The library's own count is shared with other addresses, so it would often call the system.
  mutable std::atomic<int> sleepers_ = 0;
};

enum class Sharing { IfItPays, Always };

class Team {
 public:
  // The caller is one of the members. If the system refuses threads, the team is smaller.
  explicit Team(int size, Sharing sharing = Sharing::IfItPays);
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  int size() const { return static_cast<int>(workers_.size()) + 1; }
  Sharing sharing() const { return sharing_; }

  struct Task {
    std::int64_t number;
    int member;   // that has taken it
    int members;  // that are taking tasks
  };

  struct Job {
    const void* key;     // any address by which it is known again
    std::int64_t count;  // of its tasks
    // Members mostly take turns. If the caller's turn always falls on this task, each finds its
    // part of the grid in its own cache.
    std::int64_t callers_task = 0;
  };

  // Calls `work` for each task, and waits for all. Whichever member is free takes the next in
  // order, so a task may wait for an earlier one, and none waits for a member that is late. If
  // sharing does not pay, it calls `whole` instead, which does the same. It allocates nothing.
  template <typename Work, typename Whole>
  void share(const Job& job, const Work& work, const Whole& whole) {
    call_ = [](const void* erased, Task task) { (*static_cast<const Work*>(erased))(task); };
    work_ = &work;
    run(job, std::cref(whole));
  }

 private:
  void run(const Job& job, const std::function<void()>& whole);
  bool finds_no_core();
  void run_alone(std::int64_t count);
  void run_together(std::int64_t first, std::int64_t end);
  void take_tasks(int member);
  void serve(int member);

  Sharing sharing_;
  Governor governor_;
  bool has_just_shared_ = false;
  std::chrono::steady_clock::time_point busy_until_;  // when to look for a free core again
  void (*call_)(const void* work, Task task) = nullptr;
  const void* work_ = nullptr;
  std::int64_t end_ = 0;
  std::atomic<std::int64_t> untaken_ = 0;
  std::atomic<bool> is_dismissed_ = false;
  Signal round_;
  Signal done_;
  std::vector<std::jthread> workers_;
};

// The cores that this process may use.
int available_cores();

}  // namespace pdec::runtime
