// What kernels read beyond a rank's slab.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

// The grids that they read in other rows along the cut. None if the grid is not cut.
std::vector<ArrayId> halo_grids(const std::vector<Kernel>& kernels, const Plan& plan);

// A triangular sweep reads its own results across the cut, so the ranks take it one after the
// other. This is their direction, 1 or -1; or 0 for any other kernel.
inline int relay_of(const Kernel& kernel, const Plan& plan) {
  return plan.cut ? kernel.order[plan.cut->axis] : 0;
}

// See PdecInnerHalo.
struct InnerHalo {
  std::vector<ArrayId> grids;
  int writer = 0;
  int reader = 0;
};

// One for each pair of kernels that needs it.
std::vector<InnerHalo> inner_halos(const std::vector<Kernel>& kernels, const Plan& plan);

// The grids whose halos are exchanged before the pass.
std::vector<ArrayId> outer_halo(const Pass& pass, const Plan& plan);

// Whether the halos allow the kernel to join the pass.
bool has_halos_for(const Pass& pass, const Kernel& kernel, const Plan& plan);

}  // namespace pdec
