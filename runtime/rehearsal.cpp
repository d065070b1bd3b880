#include "runtime/rehearsal.h"

#include <cmath>

#include "runtime/subnormals.h"

namespace pdec::runtime {

Rehearsal::Rehearsal(const Solver& solver)
    : storage_(solver.storage().descriptor(), solver.storage().given()),
      scheduler_(storage_, 1),
      stepper_(storage_, scheduler_),
      numbering_(storage_),
      layers_(1) {
  const FlushSubnormals flush;
  const PdecDescriptor& descriptor = storage_.descriptor();
  storage_.scalar(descriptor.slack_id) = HUGE_VAL;
  measure_spreads(storage_, scheduler_);
  scheduler_.run(std::span(descriptor.start_values, descriptor.start_value_count));
  for (const PdecNumber& number : std::span(descriptor.numbers, descriptor.number_count)) {
    storage_.scalar(number.result_id) = solver.storage().scalar(number.result_id);
  }
  stepper_.set_step_size(stepper_.timeline().longest_step());
  for (const PdecField& field : storage_.fields()) layers_.front().push_back(field.grid_id);
  if (const std::int32_t* others = descriptor.solve->other_ids) {
    layers_.emplace_back(others, others + descriptor.field_count);
    for (int field = 0; field < descriptor.field_count; ++field)
      storage_.copy_grid(layers_.front()[field], others[field]);
  }
}

std::vector<double> Rehearsal::state() const {
  std::vector<double> values(layers_.size() * layer_size());
  for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
    numbering_.gather(storage_, layers_[layer],
                      std::span(values).subspan(layer * layer_size(), layer_size()));
  }
  return values;
}

void Rehearsal::set_state(std::span<const double> values) {
  for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
    numbering_.scatter(values.subspan(layer * layer_size(), layer_size()), storage_,
                       layers_[layer]);
  }
}

void Rehearsal::take_step(std::int64_t step, std::int64_t turn) {
  const FlushSubnormals flush;
  stepper_.take_repeated_step(step, turn);
}

}  // namespace pdec::runtime
