// The threads of one solver.
#pragma once

#include <atomic>
#include <cstdint>
#include <thread>
#include <vector>

namespace pdec::runtime {

// While it lives, this thread treats subnormal numbers as zero. The tail of a diffusing peak is
// made of them, and many processors take a hundred times longer over each.
class FlushSubnormals {
 public:
  FlushSubnormals();
  ~FlushSubnormals();
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  unsigned saved_ = 0;
};

class Team {
 public:
  // The caller is one of the members. If the system refuses threads, the team is smaller.
  explicit Team(int size);
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  int size() const { return static_cast<int>(workers_.size()) + 1; }

  // Calls task(member) on every member, and waits for all. It allocates nothing.
  template <typename Task>
  void run(const Task& task) {
    start([](const void* erased, int member) { (*static_cast<const Task*>(erased))(member); },
          &task);
    task(0);
    wait();
  }

 private:
  using Call = void (*)(const void* task, int member);

  void start(Call call, const void* task);
  void wait();
  void work(int member);

  Call call_ = nullptr;  // null tells the workers to stop
  const void* task_ = nullptr;
  std::atomic<std::uint32_t> round_ = 0;
  std::atomic<std::uint32_t> busy_ = 0;
  std::vector<std::jthread> workers_;
};

// The cores that this process may use.
int available_cores();

}  // namespace pdec::runtime
