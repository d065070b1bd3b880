#include "compiler/codegen/leg_parts.h"

#include <algorithm>

namespace pdec {
namespace {

bool defines(const Leg& leg, Expr recurrence) {
  return std::ranges::count(leg.recurrences, recurrence->id, &Recurrence::id) > 0;
}

// Several functions of one value, such as a row's entries, cost one transpose and not one each.
void share_transposes(std::vector<Expr>& inputs) {
  const auto source_of = [](Expr input) {
    std::vector<Expr> loads = find_all(input, Op::Load);
    std::erase_if(loads, [](Expr load) { return load->axes.empty(); });
    const bool is_plain = loads.size() == 1 && !contains(input, Op::Geometry) &&
                          !contains(input, Op::Root) && !contains(input, Op::Behind);
    return is_plain ? loads.front() : input;
  };
  std::vector<Expr> shared;
  for (const Expr input : inputs) {
    const Expr source = source_of(input);
    const Expr chosen = std::ranges::count(inputs, source, source_of) > 1 ? source : input;
    if (std::ranges::count(shared, chosen) == 0) shared.push_back(chosen);
  }
  inputs = std::move(shared);
}

}  // namespace

LegParts parts_of(const Leg& leg, const Arrays& arrays) {
  LegParts parts{.earlier = find_all(leg, Op::Final), .carried = find_all(leg, Op::Previous)};
  const Kernel alone{.legs = {leg}};
  parts.is_in_place = reads_what_is_written(alone, alone);
  const auto is_folded = [&](Expr load) { return arrays[load->id].role == Role::Folded; };
  std::ranges::copy_if(find_all(leg, Op::Load), std::back_inserter(parts.folded_loads), is_folded);
  std::ranges::copy_if(find_all(leg, Op::Current), std::back_inserter(parts.earlier),
                       [&](Expr value) { return !defines(leg, value); });
  for (const Store& store : leg.stores) {
    (arrays[store.array].role == Role::Folded ? parts.folded_stores : parts.row_stores)
        .push_back(store);
  }
  for (const Recurrence& recurrence : leg.recurrences) {
    replace(recurrence.value, [&](Expr part) -> std::optional<Expr> {
      if (part->has_recurrence || std::ranges::any_of(find_all(part, Op::Load), is_folded))
        return std::nullopt;
      if (std::ranges::count(parts.inputs, part) == 0) parts.inputs.push_back(part);
      return part;
    });
  }
  parts.results = find_all(Leg{.stores = parts.row_stores}, Op::Current);
  parts.divides = !find_all(Leg{.recurrences = leg.recurrences}, Op::Divide).empty();
  parts.spoils_padding = may_spoil_padding(Leg{.recurrences = leg.recurrences});
  share_transposes(parts.inputs);
  return parts;
}

std::vector<Expr> kept_values(const Kernel& kernel) {
  std::vector<Expr> kept;
  for (const Leg& leg : kernel.legs) {
    for (const Expr value : find_all(leg, Op::Current)) {
      const auto home =
          std::ranges::find_if(kernel.legs, [&](const Leg& one) { return defines(one, value); });
      if (&*home == &leg || home->walk != Walk::Points) continue;
      if (std::ranges::count(kept, value) == 0) kept.push_back(value);
    }
  }
  return kept;
}

}  // namespace pdec
