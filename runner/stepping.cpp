#include "runner/stepping.h"

#include <algorithm>

#include "runner/interruption.h"

namespace pdec {

int pending_signal(const runtime::Solver& solver) {
  return static_cast<int>(solver.ranks().largest(Interruption::pending()));
}

// Steps overlap within a batch, so batches are as long as the progress bar and a prompt answer to
// Ctrl-C allow. They grow by degrees, since the first steps may be of another kind.
void take_steps(runtime::Solver& solver, std::int64_t steps, const std::vector<Watcher*>& watchers,
                ProgressBar progress) {
  constexpr double batch_seconds = 0.2;
  constexpr double most_growth = 64;
  for (Watcher* watcher : watchers) watcher->look_at(solver);
  runtime::Ranks& ranks = solver.ranks();
  const bool must_pause = ranks.any(progress.is_visible() || Interruption::is_possible());
  double batch = 1;
  while (steps > 0 && !solver.is_finished() && pending_signal(solver) == 0) {
    std::int64_t count = must_pause ? std::min(static_cast<std::int64_t>(batch), steps) : steps;
    for (const Watcher* watcher : watchers)
      count = std::min(count, watcher->steps_until_due(solver));
    const Stopwatch stopwatch;
    solver.advance(count);
    steps -= count;
    const double seconds = ranks.largest(stopwatch.seconds());  // all must choose the same batch
    const double growth = std::min(batch_seconds / seconds, most_growth);
    batch = std::max(1.0, static_cast<double>(count) * growth);
    for (Watcher* watcher : watchers) watcher->look_at(solver);
    progress.update(solver.steps_taken(), solver.step_count());
  }
}

}  // namespace pdec
