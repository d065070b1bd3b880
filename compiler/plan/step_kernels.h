// A step on its way from operations to passes.
#pragma once

#include <string>
#include <vector>

#include "compiler/plan/plan.h"

namespace pdec {

struct StepKernels {
  std::vector<Kernel> kernels;
  std::vector<Iteration> iterations;
  PerField<ArrayId> results;
  std::vector<ArrayId> kept;  // grids that it changes in place, and that last from step to step
  std::vector<std::string> notes;  // how each stage is rewritten and solved
};

}  // namespace pdec
