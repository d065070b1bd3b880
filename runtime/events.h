// What happens between two pieces of a run.
#pragma once

#include "runtime/stepper.h"

namespace pdec::runtime {

// Applies the events that are due after the steps taken so far, and sets the next piece's step
// size. It may throw a Failure.
void apply_events(Storage& storage, Scheduler& scheduler, Stepper& stepper);

}  // namespace pdec::runtime
