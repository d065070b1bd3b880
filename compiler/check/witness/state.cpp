#include "compiler/check/witness/state.h"

#include <algorithm>
#include <cmath>

#include "runtime/numbering.h"

namespace pdec::check {

double largest_size(const State& state, const Subject& subject) {
  double largest = 0;
  for (const double value : state)
    largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : HUGE_VAL;
  return subject.solver.ranks().largest(largest);
}

bool can_gather(const Subject& subject) {
  constexpr std::int64_t most_unknowns = 1 << 20;
  return !subject.solver.ranks().are_several() || subject.unknown_count() <= most_unknowns;
}

std::vector<double> gathered(const State& state, const Subject& subject) {
  const runtime::Numbering own(subject.solver.storage());
  const runtime::Numbering whole(subject.storage());
  const int fields = subject.field_count();
  std::vector<double> layer(subject.unknown_count());
  auto values = state.begin();
  runtime::for_each_point(
      own.box(), subject.storage().axis_count(), [&](const runtime::Point& point) {
        std::copy_n(values, fields, layer.begin() + whole.number_of(point) * fields);
        values += fields;
      });
  subject.solver.ranks().combine(layer, runtime::Combination::Sum);
  return layer;
}

State unit_state(std::int64_t unknown, const Subject& subject) {
  const runtime::Numbering own(subject.solver.storage());
  const int fields = subject.field_count();
  const std::int64_t layer_size = own.size() * fields;
  State state(layer_size * (subject.methods.solve.has_other_layer ? 2 : 1));
  const runtime::Point point = runtime::Numbering(subject.storage()).point_of(unknown / fields);
  if (!subject.solver.storage().owns(point)) return state;
  for (std::int64_t index = own.number_of(point) * fields + unknown % fields;
       index < std::ssize(state); index += layer_size)
    state[index] = 1;
  return state;
}

}  // namespace pdec::check
