// Groups kernels into passes, within which a slab goes from kernel to kernel in the cache.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

std::vector<Pass> group_into_passes(const std::vector<Kernel>& kernels, const Plan& plan);

// The same pass with other kernels, if they can be one.
std::optional<Pass> with_kernels(const Pass& pass, const std::vector<Kernel>& kernels,
                                 const Plan& plan);

// The pass that ends `turn` and begins `next`, if they can be one.
std::optional<Pass> join_steps(const Turn& turn, const Turn& next, const MethodPlan& method,
                               const Plan& plan);

// If a step is one pass, a join of the ranks' slabs and another pass: that join.
std::optional<ServiceId> middle_join(const Turn& turn, const Plan& plan);

// Whether a step is one pass there and one back. Taking every second step the other way doubles the
// code, the factors and the tables that change in time, but then halves the passes.
bool is_worth_mirroring(const Turn& turn, const Plan& plan);

}  // namespace pdec
