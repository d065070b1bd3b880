#include "compiler/plan/halos.h"

#include <algorithm>
#include <set>

namespace pdec {

std::vector<ArrayId> halo_grids(const std::vector<Kernel>& kernels, const Plan& plan) {
  if (!plan.cut) return {};
  std::set<ArrayId> grids;
  for (const Kernel& kernel : kernels) {
    for (const Expr load : find_all(kernel, Op::Load)) {
      if (plan.arrays[load->id].role == Role::Grid && load->offset[plan.cut->axis] != 0)
        grids.emplace(load->id);
    }
  }
  return {grids.begin(), grids.end()};
}

std::vector<InnerHalo> inner_halos(const std::vector<Kernel>& kernels, const Plan& plan) {
  if (!plan.cut) return {};
  std::vector<InnerHalo> halos;
  for (int reader = 0; reader < std::ssize(kernels); ++reader) {
    const std::vector<ArrayId> needed = halo_grids({kernels[reader]}, plan);
    if (needed.empty()) continue;
    for (int writer = 0; writer < reader; ++writer) {
      const std::vector<ArrayId> written = written_arrays(kernels[writer]);
      std::vector<ArrayId> grids = needed;
      std::erase_if(grids, [&](ArrayId grid) { return std::ranges::count(written, grid) == 0; });
      if (!grids.empty()) halos.push_back({grids, writer, reader});
    }
  }
  return halos;
}

std::vector<ArrayId> outer_halo(const Pass& pass, const Plan& plan) {
  std::set<ArrayId> grids;
  std::set<ArrayId> written;
  for (const Kernel& kernel : pass.kernels) {
    for (const ArrayId grid : halo_grids({kernel}, plan)) {
      if (!written.contains(grid)) grids.insert(grid);
    }
    for (const ArrayId array : written_arrays(kernel)) written.insert(array);
  }
  return {grids.begin(), grids.end()};
}

bool has_halos_for(const Pass& pass, const Kernel& kernel, const Plan& plan) {
  if (!plan.cut) return true;
  if (relay_of(pass.kernels.front(), plan) != 0 || relay_of(kernel, plan) != 0) return false;
  std::vector<Kernel> kernels = pass.kernels;
  kernels.push_back(kernel);
  return inner_halos(kernels, plan).size() <= (pass.may_exchange_within ? 1 : 0);
}

}  // namespace pdec
