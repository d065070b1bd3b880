#include "compiler/plan/streams.h"

#include <algorithm>
#include <map>
#include <set>

#include "runtime/abi.h"

namespace pdec {
namespace {

// Roughly, a kernel's time for a point.
double effort_of(const Kernel& kernel) {
  constexpr double store = 2;
  constexpr double transposed = 2;
  const auto is_vector = [&](Expr load) { return load->axes.contains(kernel.axes.last()); };
  const auto loads =
      static_cast<double>(std::ranges::count_if(find_all(kernel, Op::Load), is_vector));
  const double effort = loads + store * static_cast<double>(written_arrays(kernel).size());
  return kernel.sweeps_contiguous_axis() ? transposed * effort : effort;
}

// For each array: the rows by which its first use is ahead of the pass's first kernel.
std::map<ArrayId, int> leads_in(const Pass& pass, const Plan& plan) {
  std::map<ArrayId, int> leads;
  const auto note = [&](ArrayId array, int lead) {
    if (plan.arrays[array].axes != plan.all_axes()) return;
    int& known = leads.emplace(array, lead).first->second;
    known = std::max(known, lead);
  };
  const int forward = sign_of(pass.direction.value_or(Direction::Ascending));
  for (std::size_t index = 0; index < pass.kernels.size(); ++index) {
    const Kernel& kernel = pass.kernels[index];
    for (const Expr load : find_all(kernel, Op::Load))
      note(ArrayId(load->id), forward * load->offset[slab_axis] - pass.lags[index]);
    for (const ArrayId array : written_arrays(kernel)) note(array, -pass.lags[index]);
  }
  return leads;
}

}  // namespace

std::vector<ArrayId> large_arrays(const Kernel& kernel, const Plan& plan) {
  std::set<ArrayId> arrays;
  for (const Expr load : find_all(kernel, Op::Load)) arrays.emplace(load->id);
  for (const ArrayId array : written_arrays(kernel)) arrays.insert(array);
  std::erase_if(arrays, [&](ArrayId array) { return plan.arrays[array].axes != plan.all_axes(); });
  return {arrays.begin(), arrays.end()};
}

// Most arrays are shared with another kernel, which can take the rest. A kernel that only goes
// through one array has no time in which to hide a fetch.
int prefetch_slots(const Kernel& kernel, const Plan& plan) {
  const bool has_vectors =
      !kernel.has_levels() && !(kernel.is_triangular() && kernel.sweeps_contiguous_axis());
  if (kernel.axes != plan.all_axes() || kernel.axes.size() < 2 || kernel.service || !has_vectors)
    return 0;
  const int arrays = static_cast<int>(large_arrays(kernel, plan).size());
  const int slots = kernel.sweeps_contiguous_axis() ? (arrays + 1) / 2 : arrays - 1;
  return std::clamp<int>(slots, 0, PDEC_MOST_PREFETCHES);
}

// Each array goes to the kernel that then has most time for each of its own.
std::vector<Stream> streams_of(const Pass& pass, const Plan& plan) {
  std::vector<Stream> streams;
  if (!pass.has_slabs) return streams;
  std::vector<double> efforts;
  std::vector<int> slots;
  for (const Kernel& kernel : pass.kernels) {
    efforts.push_back(effort_of(kernel));
    slots.push_back(prefetch_slots(kernel, plan));
  }
  const auto time_for_another = [&](int kernel) {
    const auto taken = std::ranges::count(streams, kernel, &Stream::kernel);
    return taken < slots[kernel] ? efforts[kernel] / (static_cast<double>(taken) + 0.5) : 0;
  };
  for (const auto& [array, lead] : leads_in(pass, plan)) {
    int best = 0;
    for (int kernel = 1; kernel < std::ssize(pass.kernels); ++kernel) {
      if (time_for_another(kernel) > time_for_another(best)) best = kernel;
    }
    if (time_for_another(best) > 0) streams.push_back({array, best, lead + pass.lags[best]});
  }
  return streams;
}

}  // namespace pdec
