#include "compiler/plan/kernel.h"

#include <algorithm>

namespace pdec {
namespace {

void append_values(const Leg& leg, std::vector<Expr>& values) {
  for (const Recurrence& recurrence : leg.recurrences) {
    values.insert(values.end(), {recurrence.value, recurrence.start});
  }
  values.insert(values.end(), leg.reads.begin(), leg.reads.end());
  for (const Store& store : leg.stores) values.push_back(store.value);
}

}  // namespace

bool Leg::defines(Expr value) const {
  return std::ranges::count(recurrences, value->id, &Recurrence::id) > 0;
}

std::optional<Direction> Kernel::direction_along(AxisId axis) const {
  if (sweep == axis) return legs.front().direction;
  if (crossing && axis == row_axis()) return crossing->direction;
  if (order[axis] == 0) return std::nullopt;
  return order[axis] > 0 ? Direction::Ascending : Direction::Descending;
}

Kernel formula_kernel(std::string label, AxisSet axes, std::vector<Store> stores) {
  return {.axes = axes, .legs = {{.label = std::move(label), .stores = std::move(stores)}}};
}

void change_values(Leg& leg, const std::function<Expr(Expr)>& change) {
  for (Recurrence& recurrence : leg.recurrences) {
    recurrence.value = change(recurrence.value);
    recurrence.start = change(recurrence.start);
  }
  for (Expr& read : leg.reads) read = change(read);
  for (Store& store : leg.stores) store.value = change(store.value);
}

void replace_in(Leg& leg, const Rule& rule) { change_values(leg, Replacer(rule)); }

void rename_arrays(Kernel& kernel, const std::function<ArrayId(ArrayId)>& other) {
  const Rule rule = [&](Expr part) -> std::optional<Expr> {
    if (!part.is(Op::Load) && !part.is(Op::Behind)) return std::nullopt;
    Attributes attributes = part->attributes();
    attributes.id = other(ArrayId(part->id));
    return make(part->op, part->operands, attributes);
  };
  for (Leg& leg : kernel.legs) {
    replace_in(leg, rule);
    for (Store& store : leg.stores) store.array = other(store.array);
  }
  for (ArrayId& array : kernel.checked) array = other(array);
  if (kernel.borrowed) kernel.borrowed = other(*kernel.borrowed);
}

std::vector<Expr> find_all(const Kernel& kernel, Op op) {
  std::vector<Expr> values;
  for (const Leg& leg : kernel.legs) append_values(leg, values);
  return find_all(values, op);
}

std::vector<Expr> find_all(const Leg& leg, Op op) {
  std::vector<Expr> values;
  append_values(leg, values);
  return find_all(values, op);
}

std::vector<ArrayId> written_arrays(const Kernel& kernel) {
  std::vector<ArrayId> arrays;
  for (const Leg& leg : kernel.legs) {
    for (const Store& store : leg.stores) arrays.push_back(store.array);
  }
  if (kernel.borrowed) arrays.push_back(*kernel.borrowed);
  if (kernel.crossing) arrays.push_back(kernel.crossing->carry.array);
  return arrays;
}

AxisSet reach_into(const Kernel& kernel, ArrayId array) {
  AxisSet axes;
  for (const Expr load : find_all(kernel, Op::Load)) {
    if (load->id == array) axes |= axes_of(load->offset);
  }
  return axes;
}

std::vector<Expr> reads_from(const Kernel& reader, const Kernel& writer, Op kind) {
  std::vector<ArrayId> written = written_arrays(writer);
  std::ranges::sort(written);
  std::vector<Expr> reads = find_all(reader, kind);
  std::erase_if(reads,
                [&](Expr read) { return !std::ranges::binary_search(written, ArrayId(read->id)); });
  return reads;
}

bool may_spoil_padding(const Leg& leg) {
  const auto holds = [&](Op op) { return contains(leg, op); };
  return leg.walk == Walk::Points &&
         (holds(Op::Divide) || holds(Op::Call) || holds(Op::Root) || holds(Op::Lookup));
}

SmallMatrix multiply_add(const SmallMatrix& a, const SmallMatrix& b, SmallMatrix addend) {
  for (int row = 0; row < addend.rows(); ++row) {
    for (int column = 0; column < addend.columns(); ++column) {
      for (int middle = 0; middle < a.columns(); ++middle) {
        addend(row, column) = multiply_add(a(row, middle), b(middle, column), addend(row, column));
      }
    }
  }
  return addend;
}

long count_array_loads(Expr e) {
  return std::ranges::count_if(find_all(e, Op::Load),
                               [](Expr load) { return !load->axes.empty(); });
}

}  // namespace pdec
