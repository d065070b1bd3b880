#include "compiler/plan/storage.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace pdec {
namespace {

class Allocator {
 public:
  Allocator(const std::vector<Kernel>& kernels, ArrayId result, const Layers& layers, Plan& plan)
      : result_(result), plan_(plan) {
    std::size_t moment = 0;
    for (const Kernel& kernel : kernels) {
      for (const Leg& leg : kernel.legs) {
        for (const Expr load : find_all(leg, Op::Load)) last_use_[load->id] = moment;
        ++moment;
      }
    }
    last_use_[result] = moment;
    if (!layers.keeps_field) slots_.push_back({plan.field, plan.field});
    if (layers.other) slots_.push_back({*layers.other, *layers.other});
    for (const ArrayId array : plan.work) slots_.push_back({array, array});
  }

  void place_stores(Kernel& kernel) {
    for (const Leg& leg : kernel.legs) {
      for (const Store& store : leg.stores) {
        if (plan_.arrays[store.array].role != Role::Grid) continue;
        Slot& slot = choose_slot(store.array, kernel);
        slot.content = store.array;
        places_[store.array] = slot.array;
        if (store.array == result_) kernel.checked = result_;
      }
      ++now_;
    }
    rename_arrays(kernel, [&](ArrayId array) { return place_of(array); });
  }

  ArrayId place_of(ArrayId array) const {
    const auto found = places_.find(array);
    return found == places_.end() ? array : found->second;
  }

 private:
  struct Slot {
    ArrayId array;
    ArrayId content;
  };

  // Best for the result is the layer that it replaces, then one whose line is in the cache already
  // because this kernel reads it for the last time, then any free one.
  Slot& choose_slot(ArrayId grid, const Kernel& kernel) {
    const auto is_free = [&](const Slot& slot) {
      return last_use_[slot.content] <= now_ && reach_into(kernel, slot.content).empty();
    };
    const auto is_in_place = [&](const Slot& slot) {
      return is_free(slot) && last_use_[slot.content] == now_;
    };
    if (grid == result_ && !slots_.empty() && is_free(slots_.front())) return slots_.front();
    auto slot = std::ranges::find_if(slots_, is_in_place);
    if (slot == slots_.end()) slot = std::ranges::find_if(slots_, is_free);
    if (slot != slots_.end()) return *slot;
    const Array work{fmt::format("work{}", plan_.work.size() + 1), Role::Grid, plan_.all_axes()};
    plan_.work.push_back(plan_.arrays.add(work));
    return slots_.emplace_back(Slot{plan_.work.back(), grid});
  }

  ArrayId result_;
  Plan& plan_;
  std::size_t now_ = 0;  // counts legs
  std::map<int, std::size_t> last_use_;
  std::vector<Slot> slots_;
  std::map<int, ArrayId> places_;
};

}  // namespace

ArrayId share_storage(std::vector<Kernel>& kernels, ArrayId result, const Layers& layers,
                      Plan& plan) {
  Allocator allocator(kernels, result, layers, plan);
  for (Kernel& kernel : kernels) allocator.place_stores(kernel);
  return allocator.place_of(result);
}

void retire_other_grids(Plan& plan) {
  std::set<int> used(plan.work.begin(), plan.work.end());
  used.insert(plan.field);
  for (const MethodPlan* method : plan.methods()) {
    if (method->other_layer) used.insert(*method->other_layer);
  }
  for (int id = 0; id < std::ssize(plan.arrays.all()); ++id) {
    if (plan.arrays[id].role == Role::Grid && !used.contains(id)) plan.arrays.retire(ArrayId(id));
  }
}

}  // namespace pdec
