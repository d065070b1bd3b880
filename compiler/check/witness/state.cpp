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
  return !subject.solver.ranks().are_several() ||
         subject.unknown_count() <= runtime::most_gathered_unknowns;
}

std::vector<double> gathered(const State& state, const Subject& subject, int layer) {
  const runtime::Numbering own(subject.solver.storage());
  const int fields = subject.field_count();
  const std::int64_t layer_size = own.size() * fields;
  auto values = state.begin() + layer * layer_size;
  if (!subject.solver.ranks().are_several()) return {values, values + layer_size};
  const runtime::Numbering whole(subject.storage());
  std::vector<double> all(subject.unknown_count());
  runtime::for_each_point(
      own.box(), subject.storage().axis_count(), [&](const runtime::Point& point) {
        std::copy_n(values, fields, all.begin() + whole.number_of(point) * fields);
        values += fields;
      });
  subject.solver.ranks().combine(all, runtime::Combination::Sum);
  return all;
}

State unit_state(std::int64_t unknown, const Subject& subject, std::optional<int> only_layer) {
  const runtime::Numbering own(subject.solver.storage());
  const int fields = subject.field_count();
  const std::int64_t layer_size = own.size() * fields;
  State state(layer_size * subject.layer_count());
  const runtime::Point point = runtime::Numbering(subject.storage()).point_of(unknown / fields);
  if (!subject.solver.storage().owns(point)) return state;
  const std::int64_t index = own.number_of(point) * fields + unknown % fields;
  for (int layer = 0; layer < subject.layer_count(); ++layer) {
    if (only_layer.value_or(layer) == layer) state[layer * layer_size + index] = 1;
  }
  return state;
}

}  // namespace pdec::check
