#include "compiler/codegen/leg_parts.h"

#include <algorithm>

namespace pdec {
namespace {

// Several functions of one value, such as a row's entries, cost one transpose and not one each.
std::vector<Expr> with_shared_transposes(const std::vector<Expr>& inputs) {
  const auto source_of = [](Expr input) {
    std::vector<Expr> loads = find_all(input, Op::Load);
    std::erase_if(loads, [](Expr load) { return load->axes.empty(); });
    const bool is_plain = loads.size() == 1 && !contains(input, Op::Geometry) &&
                          !contains(input, Op::Root) && !contains(input, Op::Behind);
    return is_plain ? loads.front() : input;
  };
  ExprMap<int> uses;
  for (const Expr input : inputs) ++uses[source_of(input)];
  std::vector<Expr> shared;
  for (const Expr input : inputs) {
    const Expr source = source_of(input);
    const Expr chosen = uses.at(source) > 1 ? source : input;
    if (std::ranges::count(shared, chosen) == 0) shared.push_back(chosen);
  }
  return shared;
}

std::vector<Expr> folded_among(std::vector<Expr> loads, const Arrays& arrays) {
  std::erase_if(loads, [&](Expr load) { return arrays[load->id].role != Role::Folded; });
  return loads;
}

// The largest pieces of the recurrences that hold nothing that lies by columns.
std::vector<Expr> inputs_of(const Leg& leg, const Arrays& arrays) {
  std::vector<Expr> inputs;
  Replacer search([&](Expr part) -> std::optional<Expr> {
    if (part->has_recurrence || !folded_among(find_all(part, Op::Load), arrays).empty())
      return std::nullopt;
    inputs.push_back(part);
    return part;
  });
  for (const Recurrence& recurrence : leg.recurrences) search(recurrence.value);
  return with_shared_transposes(inputs);
}

}  // namespace

LegParts parts_of(const Leg& leg, const Arrays& arrays) {
  LegParts parts{.earlier = find_all(leg, Op::Final), .carried = find_all(leg, Op::Previous)};
  const Kernel alone{.legs = {leg}};
  parts.is_in_place = reads_what_is_written(alone, alone);
  parts.folded_loads = folded_among(find_all(leg, Op::Load), arrays);
  std::ranges::copy_if(find_all(leg, Op::Current), std::back_inserter(parts.earlier),
                       [&](Expr value) { return !leg.defines(value); });
  for (const Store& store : leg.stores) {
    (arrays[store.array].role == Role::Folded ? parts.folded_stores : parts.row_stores)
        .push_back(store);
  }
  parts.inputs = inputs_of(leg, arrays);
  parts.results = find_all(Leg{.stores = parts.row_stores}, Op::Current);
  const Leg recurrences{.recurrences = leg.recurrences};
  parts.divides = contains(recurrences, Op::Divide);
  parts.spoils_padding = may_spoil_padding(recurrences);
  return parts;
}

std::vector<Expr> kept_values(const Kernel& kernel) {
  std::vector<Expr> kept;
  for (const Leg& leg : kernel.legs) {
    for (const Expr value : find_all(leg, Op::Current)) {
      const auto home =
          std::ranges::find_if(kernel.legs, [&](const Leg& one) { return one.defines(value); });
      if (&*home == &leg || home->walk != Walk::Points) continue;
      if (std::ranges::count(kept, value) == 0) kept.push_back(value);
    }
  }
  return kept;
}

}  // namespace pdec
