#include "runner/stepping.h"

#include <algorithm>

#include "runner/interruption.h"

namespace pdec {

// Steps overlap within a batch, so batches are as long as a prompt answer to Ctrl-C allows. They
// grow by degrees, since the first steps may be of another kind.
void take_steps(runtime::Solver& solver, std::int64_t steps, ProgressBar& progress) {
  constexpr double batch_seconds = 0.1;
  constexpr double most_growth = 64;
  for (double batch = 1; steps > 0 && !solver.is_finished() && Interruption::pending() == 0;) {
    const std::int64_t count = std::min(static_cast<std::int64_t>(batch), steps);
    const Stopwatch stopwatch;
    solver.advance(count);
    steps -= count;
    batch = std::max(1.0, batch * std::min(batch_seconds / stopwatch.seconds(), most_growth));
    progress.update(solver.steps_taken(), solver.step_count());
  }
}

}  // namespace pdec
