// The values of outputs: generated code samples an expression row by row, and this reduces it.
// The reduction runs on one thread and in one order, and allocates nothing.
#pragma once

#include "runtime/scheduler.h"

namespace pdec::runtime {

double evaluate_output(const PdecOutput& output, Storage& storage, Scheduler& scheduler);

// Reports a position outside its axis before the run, if it is known by then.
void check_constant_positions(const Storage& storage);

}  // namespace pdec::runtime
