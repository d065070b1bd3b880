// Decides whether a job is shared out among threads, by timing both ways.
//
// Threads can lose: on a small grid, on cores that share little cache, and most of all when another
// process holds a core that the others wait for. So they work on credit. What they save is added to
// it, and what they lose is taken off. In debt, the caller works alone, which pays it off slowly.
#pragma once

#include <array>
#include <cstdint>

namespace pdec::runtime {

class Governor {
 public:
  // How many of a job's tasks the caller takes alone before it calls the others. A job is known by
  // any address.
  std::int64_t tasks_to_take_alone(const void* job, std::int64_t count);

  // How long so many tasks of that job have taken.
  void note_alone(std::int64_t tasks, double seconds);
  void note_shared(std::int64_t tasks, double seconds);

 private:
  struct Pace {
    const void* job = nullptr;
    std::int64_t runs = 0;
    double seconds_alone = 0;  // of a task
  };

  Pace& pace_of(const void* job);

  std::array<Pace, 64> paces_{};  // a fixed number, since a step allocates nothing
  std::size_t jobs_seen_ = 0;
  Pace* current_ = nullptr;
  double credit_ = 1e-3;    // in seconds
  bool is_trusted_ = true;  // then a debt is put down to a hiccup, and let off
};

}  // namespace pdec::runtime
