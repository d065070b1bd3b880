// Steps a solver while a user waits.
#pragma once

#include <cstdint>

#include "runner/progress_bar.h"
#include "runtime/solver.h"

namespace pdec {

// Takes so many steps, or as many as are left, unless an Interruption is pending. It may throw a
// Failure.
void take_steps(runtime::Solver& solver, std::int64_t steps, ProgressBar& progress);

}  // namespace pdec
