#include "compiler/plan/fusion.h"

#include <algorithm>
#include <ranges>
#include <set>

namespace pdec {
namespace {

bool reads_pointwise(const Kernel& reader, const Kernel& writer) {
  return std::ranges::all_of(written_arrays(writer),
                             [&](ArrayId array) { return reach_into(reader, array).empty(); });
}

// A transposed sweep repeats a formula's code for each of its lines, and one on a single line or a
// triangular one is not vectorized. A long formula stays apart, and shares the sweep's pass.
bool has_room_for(const Kernel& host, const Kernel& formula) {
  if (host.service) return false;
  const long most_loads = host.is_triangular() ? 3 : 8;
  const auto is_short = [&](const Store& store) {
    return count_array_loads(store.value) <= most_loads;
  };
  return !host.sweeps_contiguous_axis() || std::ranges::all_of(formula.legs[0].stores, is_short);
}

// Has `leg` use the stored values themselves, where it loaded them.
void forward_stores(const std::vector<Store>& stores, Leg& leg) {
  change_values(leg, [&](Expr value) {
    return replace(value, [&](Expr part) -> std::optional<Expr> {
      if (!part.is(Op::Load)) return std::nullopt;
      const auto store = std::ranges::find(stores, ArrayId(part->id), &Store::array);
      return store == stores.end() ? part : store->value;
    });
  });
}

void append(std::vector<Store>& stores, const std::vector<Store>& more) {
  stores.insert(stores.end(), more.begin(), more.end());
}

// The formula is computed just where the next kernel needs it.
bool sink_into(const Kernel& formula, Kernel& next) {
  if (!formula.is_formula()) return false;
  if (!reads_pointwise(next, formula) || !has_room_for(next, formula)) return false;
  const Leg& source = formula.legs.front();
  Leg& target = next.legs.front();
  forward_stores(source.stores, target);
  append(target.stores, source.stores);
  target.label = source.label + " + " + target.label;
  return true;
}

// The formula uses the solution as the back substitution finds it.
bool hoist_into(Kernel& sweep, Kernel formula) {
  if (!formula.is_formula() || sweep.is_formula()) return false;
  if (!reads_pointwise(formula, sweep) || !has_room_for(sweep, formula)) return false;
  Leg& source = formula.legs.front();
  Leg& target = sweep.legs.back();
  forward_stores(target.stores, source);
  append(target.stores, source.stores);
  target.label += " + " + source.label;
  return true;
}

void remove_dead_stores(std::vector<Kernel>& kernels, ArrayId result) {
  std::set<int> live = {result};
  const auto is_live = [&](ArrayId array) { return live.contains(array); };
  for (Kernel& kernel : std::views::reverse(kernels)) {
    if (kernel.is_triangular() && std::ranges::any_of(written_arrays(kernel), is_live)) {
      for (const Expr load : find_all(kernel, Op::Load)) live.insert(load->id);
    }
    for (Leg& leg : std::views::reverse(kernel.legs)) {
      std::erase_if(leg.stores, [&](const Store& store) { return !is_live(store.array); });
      if (written_arrays(kernel).empty()) break;
      for (const Expr load : find_all(leg, Op::Load)) live.insert(load->id);
    }
  }
  std::erase_if(kernels, [](const Kernel& kernel) { return written_arrays(kernel).empty(); });
}

}  // namespace

std::vector<Kernel> fuse_formulas(std::vector<Kernel> kernels, ArrayId result) {
  remove_dead_stores(kernels, result);
  for (std::size_t index = kernels.size() - 1; index > 0; --index) {
    if (sink_into(kernels[index - 1], kernels[index])) {
      kernels.erase(kernels.begin() + static_cast<long>(index) - 1);
    }
  }
  std::vector<Kernel> fused;
  for (Kernel& kernel : kernels) {
    if (fused.empty() || !hoist_into(fused.back(), kernel)) fused.push_back(std::move(kernel));
  }
  remove_dead_stores(fused, result);
  return fused;
}

}  // namespace pdec
