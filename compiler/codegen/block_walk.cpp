#include "compiler/codegen/block_walk.h"

#include "compiler/codegen/expression_emitter.h"

namespace pdec {

void BlockWalk::walk(const Leg& leg, std::vector<States>& groups) {
  const auto lanes_of = [&](int recurrence, std::size_t group) {
    return values_of(recurrence) + static_cast<std::int64_t>(group) * emit_.width();
  };
  ExpressionEmitter whole_line(frame_, {});
  std::vector<Expr> by_block = find_all(leg, Op::Current);
  std::erase_if(by_block, [&](Expr value) { return !by_block_.contains(value->id); });
  for (const Expr last : find_all(leg, Op::Final)) {
    if (scalars_.contains(last->id)) {
      whole_line.bind(last, scalars_.at(last->id).get());
      continue;
    }
    for (std::size_t group = 0; group < groups.size(); ++group) {
      emit_.store(lanes_of(last->id, group), groups[group].at(last->id).get());
    }
    by_block.push_back(last);
  }
  for (const Recurrence& recurrence : leg.recurrences) {
    scalars_.emplace(recurrence.id, Var(emit_, whole_line.value(recurrence.start)));
  }

  emit_.loop(leg.direction, emit_.index(0), emit_.index(blocks_), 1, [&](Index block) {
    ExpressionEmitter here = whole_line;
    for (const Expr value : by_block) {
      here.bind(value, emit_.load(values_of(value->id) + block, Shape::Scalar, Access::Written));
    }
    for (const Recurrence& recurrence : leg.recurrences)
      here.bind(recurrence.previous(), scalars_.at(recurrence.id).get());
    for (const Recurrence& recurrence : leg.recurrences) {
      const Vec value = here.value(recurrence.value);
      here.bind(recurrence.current(), value);
      scalars_.at(recurrence.id).set(value);
      emit_.store(values_of(recurrence.id) + block, value);
    }
  });

  for (const Recurrence& recurrence : leg.recurrences) {
    for (std::size_t group = 0; group < groups.size(); ++group) {
      const Vec lanes = emit_.load(lanes_of(recurrence.id, group), Shape::Vector, Access::Written);
      groups[group].emplace(recurrence.id, Var(emit_, lanes));
    }
  }
}

Pointer BlockWalk::values_of(int recurrence) {
  if (!by_block_.contains(recurrence)) by_block_[recurrence] = emit_.local_array(blocks_);
  return by_block_.at(recurrence);
}

}  // namespace pdec
