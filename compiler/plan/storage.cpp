#include "compiler/plan/storage.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace pdec {
namespace {

// A sweep through transposes whose second leg needs a value of the first. Not if that value may be
// spoilt in the padding, where it would have to be cleared column by column.
bool can_borrow(const Kernel& kernel) {
  if (kernel.axes.size() < 2 || !kernel.sweeps_contiguous_axis() || kernel.legs.size() != 2 ||
      kernel.has_levels() || kernel.is_triangular())
    return false;
  const auto is_of_first_leg = [&](Expr value) { return kernel.legs.front().defines(value); };
  return !may_spoil_padding(kernel.legs.front()) &&
         std::ranges::any_of(find_all(kernel.legs.back(), Op::Current), is_of_first_leg);
}

class Allocator {
 public:
  Allocator(StepKernels& step, const Layers& layers, Plan& plan) : step_(step), plan_(plan) {
    find_last_uses();
    for (const FieldId field : first_fields(plan.fields.size())) {
      const ArrayId grid = plan.fields[field].grid;
      if (!layers.keeps_field) slots_.push_back({grid, grid, field});
      if (!layers.other.empty())
        slots_.push_back({layers.other[field], layers.other[field], field});
    }
    for (const ArrayId array : plan.work) slots_.push_back({array, array});
    for (const ArrayId grid : step.kept) places_[grid] = grid;
  }

  void place_all() {
    for (Kernel& kernel : step_.kernels) place_stores(kernel);
    rename(step_.results);
    for (Iteration& iteration : step_.iterations) {
      rename(iteration.iterate);
      rename(iteration.next);
      rename(iteration.before);
    }
  }

 private:
  struct Slot {
    ArrayId array;                    // that has memory
    ArrayId content;                  // the grid of the step that it holds by now
    std::optional<FieldId> layer_of;  // none for a work grid
  };

  void find_last_uses() {
    std::size_t moment = 0;
    std::vector<std::size_t> iteration_ends(step_.iterations.size());
    for (const Kernel& kernel : step_.kernels) {
      for (const Leg& leg : kernel.legs) {
        for (const Expr load : find_all(leg, Op::Load)) last_use_[load->id] = moment;
        // A value that nothing reads must still have a place of its own while it is stored.
        for (const Store& store : leg.stores) last_use_[store.array] = moment + 1;
        ++moment;
      }
      if (kernel.iteration) iteration_ends[*kernel.iteration] = moment;
    }
    for (std::size_t id = 0; id < iteration_ends.size(); ++id) {
      for (const ArrayId grid : held_through(IterationId(id)))
        last_use_[grid] = std::max(last_use_[grid], iteration_ends[id]);
    }
    for (const ArrayId result : step_.results) last_use_[result] = moment;
  }

  // What an iteration reads from before it, it reads again in its next round.
  std::set<ArrayId> held_through(IterationId id) const {
    std::set<ArrayId> held;
    std::set<ArrayId> written;
    for (const Kernel& kernel : step_.kernels) {
      if (kernel.iteration != id) continue;
      for (const ArrayId array : written_arrays(kernel)) written.insert(array);
      for (const Expr load : find_all(kernel, Op::Load)) {
        if (!written.contains(ArrayId(load->id))) held.emplace(load->id);
      }
    }
    const Iteration& iteration = step_.iterations[id];
    for (const auto* grids : {&iteration.iterate, &iteration.next, &iteration.before})
      held.insert(grids->begin(), grids->end());
    return held;
  }

  void place_stores(Kernel& kernel) {
    if (kernel.iteration) {
      for (const ArrayId grid : step_.iterations[*kernel.iteration].before) place(grid, kernel);
    }
    for (const Leg& leg : kernel.legs) {
      for (const Store& store : leg.stores) {
        if (plan_.arrays[store.array].role == Role::Grid) place(store.array, kernel);
        if (field_with_result(store.array)) kernel.checked.push_back(store.array);
      }
      if (&leg == &kernel.legs.front() && can_borrow(kernel)) lend_to(kernel);
      ++now_;
    }
    const auto placed = [&](ArrayId array) { return place_of(array); };
    rename_arrays(kernel, placed);
    // Only a service has reads, and those of its matrix must follow their grids too.
    if (kernel.legs.front().reads.empty()) return;
    if (const std::optional<MatrixId> matrix = plan_.services[kernel.service.value()].matrix)
      rename_arrays(plan_.matrices[*matrix].kernel, placed);
  }

  // Only a work grid is lent, so that a step that fails leaves no tiles in a layer.
  void lend_to(Kernel& kernel) const {
    const std::vector<Expr> loads = find_all(kernel.legs.front(), Op::Load);
    const auto is_spent = [&](const Slot& slot) {
      return !slot.layer_of && last_use_.contains(slot.content) &&
             last_use_.at(slot.content) == now_ &&
             std::ranges::count(loads, plan_.arrays.load(slot.content)) > 0 &&
             reach_into(kernel, slot.content).empty();
    };
    const auto slot = std::ranges::find_if(slots_, is_spent);
    if (slot != slots_.end()) kernel.borrowed = slot->content;
  }

  // A grid has its place already if it is kept, or if a cyclic reduction writes it again.
  void place(ArrayId grid, const Kernel& kernel) {
    if (places_.contains(grid)) return;
    Slot& slot = choose_slot(grid, kernel);
    slot.content = grid;
    places_[grid] = slot.array;
  }

  ArrayId place_of(ArrayId array) const {
    const auto found = places_.find(array);
    return found == places_.end() ? array : found->second;
  }

  void rename(PerField<ArrayId>& grids) const {
    for (ArrayId& grid : grids) grid = place_of(grid);
  }

  std::optional<FieldId> field_with_result(ArrayId grid) const {
    const auto found = std::ranges::find(step_.results, grid);
    if (found == step_.results.end()) return std::nullopt;
    return FieldId(found - step_.results.begin());
  }

  // Best for a result is the layer that it replaces, then one whose line is in the cache already
  // because this kernel reads it for the last time, then any free one. The layers of each field
  // move on by themselves, so its result never takes another's.
  Slot& choose_slot(ArrayId grid, const Kernel& kernel) {
    const std::optional<FieldId> field = field_with_result(grid);
    const auto is_free = [&](const Slot& slot) {
      if (field && slot.layer_of && slot.layer_of != field) return false;
      return last_use_[slot.content] <= now_ && reach_into(kernel, slot.content).empty();
    };
    const auto is_in_place = [&](const Slot& slot) {
      return is_free(slot) && last_use_[slot.content] == now_;
    };
    auto slot = std::ranges::find(slots_, field, &Slot::layer_of);
    if (field && slot != slots_.end() && is_free(*slot)) return *slot;
    slot = std::ranges::find_if(slots_, is_in_place);
    if (slot == slots_.end()) slot = std::ranges::find_if(slots_, is_free);
    if (slot != slots_.end()) return *slot;

    const Array work{fmt::format("work{}", plan_.work.size() + 1), Role::Grid, plan_.all_axes()};
    plan_.work.push_back(plan_.arrays.add(work));
    return slots_.emplace_back(Slot{plan_.work.back(), grid});
  }

  StepKernels& step_;
  Plan& plan_;
  std::size_t now_ = 0;  // counts legs
  std::map<int, std::size_t> last_use_;
  std::vector<Slot> slots_;
  std::map<int, ArrayId> places_;
};

}  // namespace

void share_storage(StepKernels& step, const Layers& layers, Plan& plan) {
  Allocator(step, layers, plan).place_all();
}

void retire_other_grids(Plan& plan) {
  std::set<int> used(plan.work.begin(), plan.work.end());
  for (const FieldPlan& field : plan.fields)
    used.insert({field.grid, field.multiplier.value_or(field.grid)});
  for (const MethodPlan* method : plan.methods()) {
    used.insert(method->other_layer.begin(), method->other_layer.end());
  }
  for (const Pass& pass : plan.start_slopes) {
    for (const Kernel& kernel : pass.kernels)
      std::ranges::copy(written_arrays(kernel), std::inserter(used, used.end()));
  }
  for (int id = 0; id < std::ssize(plan.arrays.all()); ++id) {
    if (plan.arrays[id].role == Role::Grid && !used.contains(id)) plan.arrays.retire(ArrayId(id));
  }
}

}  // namespace pdec
