#include "compiler/plan/lowering.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

namespace pdec {
namespace {

class SweepLowering {
 public:
  SweepLowering(const Kernel& sweep, Plan& plan) : sweep_(sweep), plan_(plan) {}

  Kernel lower(std::size_t leg_index) {
    Leg leg = sweep_.legs[leg_index];
    if (leg.service) {
      return {.axes = sweep_.axes,
              .service = leg.service,
              .legs = {leg},
              .iteration = sweep_.iteration};
    }
    for (const Recurrence& recurrence : sweep_.legs[leg_index].recurrences) {
      find_home(recurrence, leg_index, leg);
    }
    const std::vector<Recurrence> recurrences = std::exchange(leg.recurrences, {});
    Rule rule = [&](Expr part) -> std::optional<Expr> {
      if (part.is(Op::Previous)) {
        const Expr start = std::ranges::find(recurrences, part->id, &Recurrence::id)->start;
        return make(Op::Behind, {replace(start, rule)}, home_of(part)->attributes());
      }
      if (part.is(Op::Final)) return home_of(part);
      if (!part.is(Op::Current)) return std::nullopt;
      const auto own = std::ranges::find(recurrences, part->id, &Recurrence::id);
      return own == recurrences.end() ? home_of(part) : replace(own->value, rule);
    };
    change_values(leg, [&](Expr value) { return replace(value, rule); });
    return {.axes = sweep_.axes,
            .sweep = sweep_.sweep,
            .legs = {leg},
            .is_lowered = true,
            .iteration = sweep_.iteration};
  }

 private:
  // An array that holds the value anyway; else a grid, if a later leg needs it; else one row,
  // which in the end holds the final value.
  void find_home(const Recurrence& recurrence, std::size_t leg_index, Leg& leg) {
    const auto stored = std::ranges::find_if(leg.stores, [&](const Store& store) {
      return store.value == recurrence.current() && plan_.arrays[store.array].role != Role::Largest;
    });
    const std::string& name = plan_.names.recurrences[recurrence.id];
    if (stored != leg.stores.end()) {
      homes_[recurrence.id] = stored->array;
      return;
    }
    Array home{name, Role::Grid, sweep_.axes};
    if (!is_read(recurrence.current(), leg_index + 1, sweep_.legs.size())) {
      if (!is_read(recurrence.previous(), leg_index, leg_index + 1)) return;
      home = {fmt::format("carry{}", plan_.arrays.all().size()), Role::Carry,
              sweep_.axes.without(sweep_.sweep.value())};
    }
    homes_[recurrence.id] = plan_.arrays.add(home);
    leg.stores.push_back({homes_[recurrence.id], recurrence.current()});
  }

  bool is_read(Expr value, std::size_t first_leg, std::size_t end_leg) const {
    Kernel part;
    for (std::size_t leg = first_leg; leg < end_leg; ++leg) part.legs.push_back(sweep_.legs[leg]);
    return std::ranges::count(find_all(part, value->op), value) > 0;
  }

  Expr home_of(Expr recurrence) const { return plan_.arrays.load(homes_.at(recurrence->id)); }

  const Kernel& sweep_;
  Plan& plan_;
  std::map<int, ArrayId> homes_;
};

}  // namespace

std::vector<Kernel> lower_sweeps(const std::vector<Kernel>& kernels, Plan& plan) {
  std::vector<Kernel> lowered;
  for (const Kernel& kernel : kernels) {
    const bool crosses_cut = kernel.sweep && plan.is_cut(*kernel.sweep) && !kernel.is_triangular();
    if (!kernel.sweep || (kernel.sweeps_contiguous_axis() && !crosses_cut) || kernel.has_levels()) {
      lowered.push_back(kernel);
      continue;
    }
    SweepLowering lowering(kernel, plan);
    for (std::size_t leg = 0; leg < kernel.legs.size(); ++leg)
      lowered.push_back(lowering.lower(leg));
  }
  return lowered;
}

}  // namespace pdec
