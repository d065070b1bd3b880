#include "compiler/plan/passes.h"

#include <algorithm>

namespace pdec {
namespace {

constexpr AxisId slab_axis{0};

bool can_work_in_slabs(const Kernel& kernel, AxisSet all_axes) {
  return kernel.axes == all_axes && all_axes.size() > 1 && kernel.before == Offset{} &&
         kernel.after == Offset{};
}

bool reads_other_slabs(const Kernel& reader, const Kernel& writer) {
  return std::ranges::any_of(written_arrays(writer), [&](ArrayId array) {
    return reach_into(reader, array).contains(slab_axis);
  });
}

bool can_join(const Pass& pass, const Kernel& kernel, AxisSet all_axes) {
  if (!can_work_in_slabs(kernel, all_axes) || (pass.direction && kernel.sweep == slab_axis)) {
    return false;
  }
  return std::ranges::all_of(pass.kernels, [&](const Kernel& member) {
    return can_work_in_slabs(member, all_axes) && !reads_other_slabs(member, kernel) &&
           !reads_other_slabs(kernel, member);
  });
}

}  // namespace

std::vector<Pass> group_into_passes(const std::vector<Kernel>& kernels, AxisSet all_axes) {
  std::vector<Pass> passes;
  for (const Kernel& kernel : kernels) {
    if (passes.empty() || !can_join(passes.back(), kernel, all_axes)) passes.emplace_back();
    Pass& pass = passes.back();
    pass.kernels.push_back(kernel);
    if (kernel.sweep == slab_axis) {
      // The sweep stays a row ahead, since later kernels may overwrite the row that it reads.
      pass.direction = kernel.legs.front().direction;
      pass.leading = static_cast<int>(pass.kernels.size());
    }
  }
  return passes;
}

}  // namespace pdec
