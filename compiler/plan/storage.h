// Puts the step's grids, each written once, into as few arrays as their lifetimes allow.
#pragma once

#include "compiler/plan/plan.h"
#include "compiler/plan/step_kernels.h"

namespace pdec {

// Which of the given grids a step may overwrite when it has read them.
struct Layers {
  PerField<ArrayId> other;   // or none
  bool keeps_field = false;  // since it becomes the next step's other layer, or stays the field
};

// Rewrites all grids of the step. It uses the plan's work grids, and adds to them as it must.
void share_storage(StepKernels& step, const Layers& layers, Plan& plan);

// Frees the grids that the layers and the work grids have replaced.
void retire_other_grids(Plan& plan);

}  // namespace pdec
