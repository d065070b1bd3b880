#include "compiler/plan/lowering.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <span>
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
    const Uses uses = uses_of(leg_index);
    for (const Recurrence& recurrence : leg.recurrences) find_home(recurrence, uses, leg);
    write_out_recurrences(leg);
    return {.axes = sweep_.axes,
            .sweep = sweep_.sweep,
            .legs = {leg},
            .is_lowered = true,
            .iteration = sweep_.iteration};
  }

 private:
  // Which of a leg's recurrences are read again, by their numbers.
  struct Uses {
    std::set<int> at_next_point;
    std::set<int> in_later_legs;
  };

  Uses uses_of(std::size_t leg_index) const {
    Uses uses;
    for (const Expr value : find_all(sweep_.legs[leg_index], Op::Previous))
      uses.at_next_point.insert(value->id);
    for (const Leg& later : std::span(sweep_.legs).subspan(leg_index + 1)) {
      for (const Expr value : find_all(later, Op::Current)) uses.in_later_legs.insert(value->id);
    }
    return uses;
  }

  // The leg's own Current values become their formulas. All others are read from their homes.
  void write_out_recurrences(Leg& leg) const {
    const std::vector<Recurrence> recurrences = std::exchange(leg.recurrences, {});
    Replacer written_out([&](Expr part) -> std::optional<Expr> {
      if (part.is(Op::Final)) return home_of(part);
      if (!part.is(Op::Previous) && !part.is(Op::Current)) return std::nullopt;
      const auto own = std::ranges::find(recurrences, part->id, &Recurrence::id);
      if (part.is(Op::Previous))
        return make(Op::Behind, {written_out(own->start)}, home_of(part)->attributes());
      return own == recurrences.end() ? home_of(part) : written_out(own->value);
    });
    change_values(leg, std::ref(written_out));
  }

  // An array that holds the value anyway; else a grid, if a later leg needs it; else one row,
  // which in the end holds the final value.
  void find_home(const Recurrence& recurrence, const Uses& uses, Leg& leg) {
    const auto stored = std::ranges::find_if(leg.stores, [&](const Store& store) {
      return store.value == recurrence.current() && plan_.arrays[store.array].role != Role::Largest;
    });
    if (stored != leg.stores.end()) {
      homes_[recurrence.id] = stored->array;
      return;
    }
    Array home{plan_.names.recurrences[recurrence.id], Role::Grid, sweep_.axes};
    if (!uses.in_later_legs.contains(recurrence.id)) {
      if (!uses.at_next_point.contains(recurrence.id)) return;
      home = {fmt::format("carry{}", plan_.arrays.all().size()), Role::Carry,
              sweep_.axes.without(sweep_.sweep.value())};
    }
    homes_[recurrence.id] = plan_.arrays.add(home);
    leg.stores.push_back({homes_[recurrence.id], recurrence.current()});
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
