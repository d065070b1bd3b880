#include "compiler/plan/fusion.h"

#include <algorithm>
#include <ranges>
#include <set>

namespace pdec {
namespace {

bool reads_pointwise(const Kernel& reader, const Kernel& writer) {
  return std::ranges::all_of(reads_from(reader, writer),
                             [](Expr load) { return load->offset == Offset{}; });
}

// A transposed sweep repeats a formula's code for each of its lines, and one on a single line or a
// triangular one is not vectorized. A long formula stays apart, and shares the sweep's pass.
bool has_room_for(const Kernel& host, const Kernel& formula) {
  if (host.service || host.has_levels() || host.iteration != formula.iteration) return false;
  const long most_loads = host.is_triangular() ? 3 : 8;
  Expr all;
  for (const Store& store : formula.legs[0].stores) all += store.value;
  return !host.sweeps_contiguous_axis() || count_array_loads(all) <= most_loads;
}

// Has `leg` use the stored values themselves, where it loaded them.
void forward_stores(const std::vector<Store>& stores, Leg& leg) {
  replace_in(leg, [&](Expr part) -> std::optional<Expr> {
    if (!part.is(Op::Load)) return std::nullopt;
    const auto store = std::ranges::find(stores, ArrayId(part->id), &Store::array);
    return store == stores.end() ? part : store->value;
  });
}

void append(std::vector<Store>& stores, const std::vector<Store>& more) {
  stores.insert(stores.end(), more.begin(), more.end());
}

// The formula is computed just where the next kernel needs it. False if it cannot be.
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

// The formula uses the solution as the back substitution finds it. False if it cannot.
bool hoist_into(Kernel& sweep, const Kernel& formula) {
  if (!formula.is_formula() || sweep.is_formula()) return false;
  if (!reads_pointwise(formula, sweep) || !has_room_for(sweep, formula)) return false;
  Leg source = formula.legs.front();
  Leg& target = sweep.legs.back();
  forward_stores(target.stores, source);
  append(target.stores, source.stores);
  target.label += " + " + source.label;
  return true;
}

// Several fields' sweeps in one loop share their factors and their right-hand sides' terms, and
// fill the time in which one recurrence waits. More than a few would not fit in the registers.
bool can_join(const Kernel& first, const Kernel& second) {
  constexpr std::size_t most_results = 4;
  const auto is_plain = [](const Kernel& kernel) {
    const auto is_service = [](const Leg& leg) { return leg.service.has_value(); };
    return kernel.sweep && !kernel.is_triangular() && !kernel.has_levels() &&
           !kernel.folded_unless && std::ranges::none_of(kernel.legs, is_service);
  };
  const auto go_alike = [](const Leg& a, const Leg& b) { return a.direction == b.direction; };
  if (!is_plain(first) || !is_plain(second) || first.sweep != second.sweep) return false;
  return first.iteration == second.iteration &&
         std::ranges::equal(first.legs, second.legs, go_alike) &&
         written_arrays(first).size() + written_arrays(second).size() <= most_results &&
         !reads_what_is_written(second, first);
}

// Nothing if the two have different recurrences of one name.
std::optional<Kernel> joined(Kernel first, const Kernel& second) {
  for (std::size_t leg = 0; leg < first.legs.size(); ++leg) {
    std::vector<Recurrence>& all = first.legs[leg].recurrences;
    for (const Recurrence& recurrence : second.legs[leg].recurrences) {
      const auto twin = std::ranges::find(all, recurrence.id, &Recurrence::id);
      if (twin == all.end()) {
        all.push_back(recurrence);
      } else if (*twin != recurrence) {
        return std::nullopt;
      }
    }
    append(first.legs[leg].stores, second.legs[leg].stores);
  }
  return first;
}

bool join_into(Kernel& first, const Kernel& second) {
  const std::optional<Kernel> both = can_join(first, second) ? joined(first, second) : std::nullopt;
  if (both) first = *both;
  return both.has_value();
}

// `absorb` says whether it has made a kernel part of the one before.
void absorb_followers(std::vector<Kernel>& kernels, bool (*absorb)(Kernel&, const Kernel&)) {
  std::vector<Kernel> fused;
  for (Kernel& kernel : kernels) {
    if (fused.empty() || !absorb(fused.back(), kernel)) fused.push_back(std::move(kernel));
  }
  kernels = std::move(fused);
}

void remove_dead_stores(StepKernels& step, const Arrays& arrays) {
  std::set<int> live(step.results.begin(), step.results.end());
  live.insert(step.kept.begin(), step.kept.end());
  for (const Iteration& iteration : step.iterations) {
    live.insert(iteration.iterate.begin(), iteration.iterate.end());
    live.insert(iteration.next.begin(), iteration.next.end());
  }
  const auto is_live = [&](ArrayId array) {
    return live.contains(array) || arrays[array].role == Role::Largest;
  };
  for (Kernel& kernel : std::views::reverse(step.kernels)) {
    const std::vector<ArrayId> written = written_arrays(kernel);
    // Such a kernel reads its own results, or is the runtime's, which writes all of its outputs.
    const bool is_indivisible = kernel.is_triangular() || kernel.has_levels() || kernel.service;
    if (is_indivisible && std::ranges::any_of(written, is_live)) {
      for (const Expr load : find_all(kernel, Op::Load)) live.insert(load->id);
      if (kernel.service) live.insert(written.begin(), written.end());
    }
    for (Leg& leg : std::views::reverse(kernel.legs)) {
      std::erase_if(leg.stores, [&](const Store& store) { return !is_live(store.array); });
      if (written_arrays(kernel).empty()) break;
      for (const Expr load : find_all(leg, Op::Load)) live.insert(load->id);
    }
  }
  std::erase_if(step.kernels, [](const Kernel& kernel) { return written_arrays(kernel).empty(); });
}

}  // namespace

void fuse_kernels(StepKernels& step, const Arrays& arrays) {
  std::vector<Kernel>& kernels = step.kernels;
  remove_dead_stores(step, arrays);
  absorb_followers(kernels, join_into);
  for (std::size_t index = kernels.size() - 1; index > 0; --index) {
    if (sink_into(kernels[index - 1], kernels[index])) {
      kernels.erase(kernels.begin() + static_cast<long>(index) - 1);
    }
  }
  absorb_followers(kernels, hoist_into);
  remove_dead_stores(step, arrays);
}

}  // namespace pdec
