// Puts the step's grids, each written once, into as few arrays as their lifetimes allow.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

// Which of the given grids a step may overwrite when it has read them.
struct Layers {
  std::optional<ArrayId> other;
  bool keeps_field = false;  // since it becomes the next step's other layer, or stays the field
};

// Rewrites the kernels, and returns the array in which `result` ends up. It uses the plan's work
// grids, and adds to them as it must.
ArrayId share_storage(std::vector<Kernel>& kernels, ArrayId result, const Layers& layers,
                      Plan& plan);

// Frees the grids that the layers and the work grids have replaced.
void retire_other_grids(Plan& plan);

}  // namespace pdec
