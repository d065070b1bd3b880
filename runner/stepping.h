// Steps a solver while a user waits.
#pragma once

#include <cstdint>
#include <vector>

#include "runner/progress_bar.h"
#include "runtime/solver.h"

namespace pdec {

// It sees the solver before the first step, whenever it is due, and at other times too.
class Watcher {
 public:
  virtual ~Watcher() = default;
  virtual std::int64_t steps_until_due(const runtime::Solver& solver) const = 0;
  virtual void look_at(runtime::Solver& solver) = 0;
};

// The signal that has reached any rank, or 0. All ranks must ask.
int pending_signal(const runtime::Solver& solver);

// Takes so many steps, or as many as are left, unless an Interruption is pending. It may throw a
// Failure.
void take_steps(runtime::Solver& solver, std::int64_t steps, const std::vector<Watcher*>& watchers,
                ProgressBar progress = ProgressBar());

}  // namespace pdec
