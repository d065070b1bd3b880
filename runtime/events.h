// What happens between two pieces of a run.
#pragma once

#include "runtime/stepper.h"

namespace pdec::runtime {

// Those after the steps that have been taken. It may throw a Failure.
void apply_events(Storage& storage, Scheduler& scheduler, Stepper& stepper);

}  // namespace pdec::runtime
