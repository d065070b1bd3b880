// The step's operations as kernels, one or two for each, on grids of their own.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

struct StageKernels {
  std::vector<Kernel> once;          // tables and factors that do not change
  std::vector<Kernel> coefficients;  // those that do
  std::vector<Kernel> stages;
  ArrayId result;
};

// Adds arrays, names and notes to the plan, which must have its field.
StageKernels build_stages(const System& system, const Step& step, Plan& plan);

}  // namespace pdec
