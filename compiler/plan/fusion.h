// Moves formulas into the loops of their neighbours, so that their values never go through memory.
#pragma once

#include "compiler/plan/step_kernels.h"

namespace pdec {

// Each grid must be written once. Sweeps that do not wait for each other become one, and stores
// that the results do not depend on are dropped.
void fuse_kernels(StepKernels& step, const Arrays& arrays);

}  // namespace pdec
