#include "compiler/plan/kernel.h"

#include <algorithm>

namespace pdec {

std::optional<Direction> Kernel::direction_along(AxisId axis) const {
  if (sweep == axis) return legs.front().direction;
  if (order[axis] == 0) return std::nullopt;
  return order[axis] > 0 ? Direction::Ascending : Direction::Descending;
}

Kernel formula_kernel(std::string label, AxisSet axes, std::vector<Store> stores) {
  return {.axes = axes, .legs = {{.label = std::move(label), .stores = std::move(stores)}}};
}

void change_values(Leg& leg, const std::function<Expr(Expr)>& change) {
  for (Recurrence& recurrence : leg.recurrences) recurrence.value = change(recurrence.value);
  for (Store& store : leg.stores) store.value = change(store.value);
}

void rename_arrays(Kernel& kernel, const std::function<ArrayId(ArrayId)>& other) {
  const Rule rule = [&](Expr part) -> std::optional<Expr> {
    if (!part.is(Op::Load) && !part.is(Op::Behind)) return std::nullopt;
    Attributes attributes = part->attributes();
    attributes.id = other(ArrayId(part->id));
    return make(part->op, {}, attributes);
  };
  for (Leg& leg : kernel.legs) {
    change_values(leg, [&](Expr value) { return replace(value, rule); });
    for (Store& store : leg.stores) store.array = other(store.array);
  }
  if (kernel.checked) kernel.checked = other(*kernel.checked);
}

std::vector<Expr> find_all(const Kernel& kernel, Op op) {
  std::vector<Expr> values;
  for (const Leg& leg : kernel.legs) {
    for (const Recurrence& recurrence : leg.recurrences) values.push_back(recurrence.value);
    for (const Store& store : leg.stores) values.push_back(store.value);
  }
  return find_all(values, op);
}

std::vector<Expr> find_all(const Leg& leg, Op op) { return find_all(Kernel{.legs = {leg}}, op); }

std::vector<ArrayId> written_arrays(const Kernel& kernel) {
  std::vector<ArrayId> arrays;
  for (const Leg& leg : kernel.legs) {
    for (const Store& store : leg.stores) arrays.push_back(store.array);
  }
  return arrays;
}

AxisSet reach_into(const Kernel& kernel, ArrayId array) {
  AxisSet axes;
  for (const Expr load : find_all(kernel, Op::Load)) {
    if (load->id == array) axes |= axes_of(load->offset);
  }
  return axes;
}

long count_array_loads(Expr e) {
  return std::ranges::count_if(find_all(e, Op::Load),
                               [](Expr load) { return !load->axes.empty(); });
}

}  // namespace pdec
