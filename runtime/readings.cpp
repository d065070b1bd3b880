#include "runtime/readings.h"

#include <fmt/core.h>

#include <cmath>

#include "runtime/failure.h"
#include "runtime/interpolation.h"
#include "runtime/numbering.h"
#include "runtime/rows.h"

namespace pdec::runtime {
namespace {

class Measurement {
 public:
  Measurement(const PdecReading& reading, const Storage& storage)
      : reading_(reading), storage_(storage), last_(storage.axis_count() - 1) {}

  double value() const {
    if (reading_.kind == PDEC_AT) return at();
    const PdecBox box = points();
    if (is_empty(box)) {
      if (reading_.kind == PDEC_END_MAXIMUM) return 0;
      throw without_unknowns();
    }
    if (reading_.kind == PDEC_INTEGRAL || reading_.kind == PDEC_FLUX) return integral(box);
    return extreme(box, reading_.kind == PDEC_MINIMUM ? -1 : 1);
  }

  // Of an `at` whose position differs from point to point.
  void resample(Storage& storage) const {
    if (is_empty(points())) throw without_unknowns();
    const Numbering numbering(storage_, points());
    const Range columns = usable(last_);
    std::vector<double> values;
    values.reserve(numbering.size());
    for_each_point(points(), last_, [&](const Point& point) {
      const double* row = sample(point, columns);
      values.insert(values.end(), row + columns.begin, row + columns.end);
    });
    weights_of(storage_, reading_.positions)
        .for_each([&](const Point& point, std::span<const double> positions) {
          Stencils stencils{};
          for (int axis = 0; axis <= last_; ++axis)
            stencils[axis] = interpolation(axis, positions[axis]);
          double& total = *storage.address(reading_.result_id, point) = 0;
          combine(stencils, last_ + 1, [&](const Point& source, double weight) {
            total += weight * values[numbering.number_of(source)];
          });
        });
  }

  Interpolation interpolation(int index) const {
    return interpolation(index, storage_.scalar(reading_.position_id + index));
  }

  Interpolation interpolation(int index, double position) const {
    const Axis& axis = storage_.axes()[index];
    if (reading_.stays_inside != 0 && !axis.is_periodic())
      position = std::clamp(position, axis.from(), axis.to());
    if (usable(index).size() == 0) throw without_unknowns();
    if (const auto found = interpolate(axis, usable(index), position)) return *found;
    throw Failure(Failure::Kind::BadProgram, reading_.site,
                  fmt::format("{} = {} is outside the axis, which runs from {} to {}", axis.name(),
                              position, axis.from(), axis.to()));
  }

  void read_values(const RowSink& take) const {
    if (is_empty(points())) throw without_unknowns();
    PdecBox kept = storage_.unknowns(0);
    for (int axis = 0; axis <= last_; ++axis) {
      if (!has_axis(reading_.sliced, axis)) kept.end[axis] = storage_.axes()[axis].points().end;
    }
    std::vector<double> row(kept.end[last_]);
    for_each_point(kept, last_, [&](const Point& point) {
      std::ranges::fill(row, 0);
      Stencils stencils{};
      for (int axis = 0; axis < last_; ++axis) stencils[axis] = source_of(axis, point[axis]);
      combine(stencils, last_,
              [&](const Point& source, double weight) { add_row(source, weight, row); });
      take(row);
    });
  }

 private:
  using Stencils = std::array<Interpolation, PDEC_MAX_AXES>;

  // Calls `add` with each point that has a weight, over the first `count` axes.
  template <typename Add>
  static void combine(const Stencils& stencils, int count, Add add) {
    PdecBox choices{};
    for (int axis = 0; axis < count; ++axis) choices.end[axis] = stencils[axis].count;
    for_each_point(choices, count, [&](const Point& choice) {
      Point point{};
      double weight = 1;
      for (int axis = 0; axis < count; ++axis) {
        point[axis] = stencils[axis].points[choice[axis]];
        weight *= stencils[axis].weights[choice[axis]];
      }
      if (weight != 0) add(point, weight);
    });
  }

  Interpolation source_of(int axis, std::int64_t point) const {
    if (has_axis(reading_.sliced, axis)) return interpolation(axis);
    return {1, {std::clamp(point, usable(axis).begin, usable(axis).end - 1)}, {1}};
  }

  void add_row(const Point& source, double weight, std::span<double> row) const {
    const Range columns = usable(last_);
    const double* values = sample(source, columns);
    if (has_axis(reading_.sliced, last_)) {
      const Interpolation cubic = interpolation(last_);
      for (int node = 0; node < cubic.count; ++node) {
        if (cubic.weights[node] != 0)
          row[0] += weight * cubic.weights[node] * values[cubic.points[node]];
      }
      return;
    }
    for (std::int64_t column = 0; column < std::ssize(row); ++column) {
      row[column] += weight * values[std::clamp(column, columns.begin, columns.end - 1)];
    }
  }

  Failure without_unknowns() const {
    return {Failure::Kind::BadProgram, reading_.site,
            "this is taken at unknown points, but all points of an axis are fixed"};
  }

  bool is_on_end(int axis) const {
    return (reading_.kind == PDEC_FLUX || reading_.kind == PDEC_END_MAXIMUM) &&
           axis == reading_.axis;
  }

  Range usable(int index) const {
    const Range points = storage_.points_between(reading_.fixed_ends, index);
    if (!is_on_end(index) || points.size() == 0) return points;
    return reading_.side == 0 ? Range{points.begin, points.begin + 1}
                              : Range{points.end - 1, points.end};
  }

  PdecBox points() const {
    PdecBox box = storage_.unknowns(0);
    for (int axis = 0; axis <= last_; ++axis) {
      box.begin[axis] = usable(axis).begin;
      box.end[axis] = usable(axis).end;
    }
    return box;
  }

  // The expression along the last axis, indexed by the numbers of its points.
  const double* sample(const Point& point, Range columns) const {
    const PdecBox box = row_through(point, last_, columns);
    reading_.function(&storage_.frame(), &box, nullptr);
    return storage_.array(storage_.descriptor().row_id);
  }

  // A fixed end node that takes no part leaves its control volume to its neighbour.
  double weight(int index, std::int64_t point, Range range) const {
    if (is_on_end(index)) return 1;
    const Axis& axis = storage_.axes()[index];
    double volume = axis.volume(point);
    if (point == range.begin && point > 0) volume += axis.volume(point - 1);
    if (point == range.end - 1 && range.end < axis.points().end) volume += axis.volume(point + 1);
    return volume;
  }

  double integral(const PdecBox& box) const {
    const Range columns = usable(last_);
    double total = 0;
    for_each_point(box, last_, [&](const Point& point) {
      const double* values = sample(point, columns);
      double sum = 0;
      for (std::int64_t column = columns.begin; column < columns.end; ++column) {
        sum += weight(last_, column, columns) * values[column];
      }
      for (int axis = 0; axis < last_; ++axis) {
        sum *= weight(axis, point[axis], {box.begin[axis], box.end[axis]});
      }
      total += sum;
    });
    return total;
  }

  // A value that is no number is not passed over.
  double extreme(const PdecBox& box, double sign) const {
    const Range columns = usable(last_);
    double most = -HUGE_VAL;
    for_each_point(box, last_, [&](const Point& point) {
      const double* values = sample(point, columns);
      for (std::int64_t column = columns.begin; column < columns.end; ++column) {
        const double value = sign * values[column];
        if (value > most || std::isnan(value)) most = value;
      }
    });
    return sign * most;
  }

  double at() const {
    Stencils stencils{};
    for (int axis = 0; axis <= last_; ++axis) stencils[axis] = interpolation(axis);
    double total = 0;
    combine(stencils, last_ + 1, [&](const Point& point, double weight) {
      total += weight * sample(point, {point[last_], point[last_] + 1})[point[last_]];
    });
    return total;
  }

  const PdecReading& reading_;
  const Storage& storage_;
  int last_;
};

const PdecReading& last_reading_of(const PdecOutput& output, const PdecDescriptor& descriptor) {
  return descriptor.readings[output.readings[output.reading_count - 1]];
}

}  // namespace

void take_readings(std::span<const std::int32_t> numbers, Storage& storage, Scheduler& scheduler) {
  for (const std::int32_t index : numbers) {
    const PdecReading& reading = storage.descriptor().readings[index];
    scheduler.run(std::span(reading.preparation, reading.preparation_count));
    if (reading.kind == PDEC_FORMULA) {
      reading.function(&storage.frame(), nullptr, nullptr);
    } else if (reading.positions != PDEC_NONE) {
      Measurement(reading, storage).resample(storage);
    } else if (reading.kind != PDEC_VALUES) {
      storage.scalar(reading.result_id) = Measurement(reading, storage).value();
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
               const RowSink& take) {
  evaluate_output(view, storage, scheduler);
  Measurement(last_reading_of(view, storage.descriptor()), storage).read_values(take);
}

void check_constant_positions(const Storage& storage) {
  const PdecDescriptor& descriptor = storage.descriptor();
  for (const PdecReading& reading : std::span(descriptor.readings, descriptor.reading_count)) {
    if (reading.has_constant_position == 0) continue;
    for (int axis = 0; axis < descriptor.axis_count; ++axis) {
      if (reading.kind == PDEC_AT || has_axis(reading.sliced, axis))
        Measurement(reading, storage).interpolation(axis);
    }
  }
}

}  // namespace pdec::runtime
