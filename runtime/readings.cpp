#include "runtime/readings.h"

#include <fmt/core.h>

#include "runtime/measurement.h"
#include "runtime/sampling.h"

namespace pdec::runtime {
namespace {

const PdecReading& last_reading_of(const PdecOutput& output, const PdecDescriptor& descriptor) {
  return descriptor.readings[output.readings[output.reading_count - 1]];
}

}  // namespace

void take_readings(std::span<const std::int32_t> numbers, Storage& storage, Scheduler& scheduler) {
  for (const std::int32_t index : numbers) {
    const PdecReading& reading = storage.descriptor().readings[index];
    scheduler.run(std::span(reading.preparation, reading.preparation_count));
    scheduler.exchange_halos(std::span(reading.halo_ids, reading.halo_count));
    if (reading.kind == PDEC_FORMULA) {
      reading.function(&storage.frame(), nullptr, nullptr);
    } else if (reading.positions != PDEC_NONE) {
      resample(reading, storage);
    } else if (reading.kind != PDEC_VALUES) {
      storage.scalar(reading.result_id) = measure(reading, storage);
    }
  }
}

double evaluate_output(const PdecOutput& output, Storage& storage, Scheduler& scheduler) {
  take_readings(std::span(output.readings, output.reading_count), storage, scheduler);
  return storage.scalar(output.value_id);
}

void measure_spreads(Storage& storage, Scheduler& scheduler) {
  const PdecDescriptor& descriptor = storage.descriptor();
  for (const PdecOutput& output : std::span(descriptor.outputs, descriptor.output_count)) {
    if (output.kind == PDEC_SPREAD) evaluate_output(output, storage, scheduler);
  }
}

std::vector<int> axes_of_view(const PdecOutput& view, const PdecDescriptor& descriptor) {
  std::vector<int> axes;
  for (int axis = 0; axis < descriptor.axis_count; ++axis) {
    if (!has_axis(last_reading_of(view, descriptor).sliced, axis)) axes.push_back(axis);
  }
  return axes;
}

std::string slice_text(const PdecOutput& view, const Storage& storage) {
  const PdecReading& reading = last_reading_of(view, storage.descriptor());
  std::string text;
  for (int axis = 0; axis < storage.axis_count(); ++axis) {
    if (!has_axis(reading.sliced, axis)) continue;
    text += fmt::format("{}{} = {:g}", text.empty() ? "" : ", ", storage.axes()[axis].name(),
                        storage.scalar(reading.position_id + axis));
  }
  return text;
}

void read_view(const PdecOutput& view, Storage& storage, Scheduler& scheduler,
               const PlacedSink& take) {
  evaluate_output(view, storage, scheduler);
  read_values(last_reading_of(view, storage.descriptor()), storage, take);
}

void check_constant_positions(const Storage& storage) {
  const PdecDescriptor& descriptor = storage.descriptor();
  for (const PdecReading& reading : std::span(descriptor.readings, descriptor.reading_count)) {
    if (reading.has_constant_position == 0) continue;
    const Sampling sampling(reading, storage);
    for (int axis = 0; axis < descriptor.axis_count; ++axis) {
      if (reading.kind == PDEC_AT || has_axis(reading.sliced, axis))
        sampling.interpolation(axis);  // it throws if the position is outside
    }
  }
}

}  // namespace pdec::runtime
