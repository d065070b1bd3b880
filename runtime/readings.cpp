#include "runtime/readings.h"

#include <fmt/core.h>

#include <cmath>

#include "runtime/failure.h"
#include "runtime/interpolation.h"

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

  Interpolation interpolation(int index) const {
    const Axis& axis = storage_.axes()[index];
    const double position = storage_.scalar(reading_.position_id + index);
    if (usable(index).size() == 0) throw without_unknowns();
    if (const auto found = interpolate(axis, usable(index), position)) return *found;
    throw Failure(Failure::Kind::BadProgram, reading_.site,
                  fmt::format("{} = {} is outside the axis, which runs from {} to {}", axis.name(),
                              position, axis.from(), axis.to()));
  }

 private:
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
    std::array<Interpolation, PDEC_MAX_AXES> stencils{};
    PdecBox choices{};
    for (int axis = 0; axis <= last_; ++axis) {
      stencils[axis] = interpolation(axis);
      choices.end[axis] = stencils[axis].count;
    }
    double total = 0;
    for_each_point(choices, last_ + 1, [&](const Point& choice) {
      Point point{};
      double weight = 1;
      for (int axis = 0; axis <= last_; ++axis) {
        point[axis] = stencils[axis].points[choice[axis]];
        weight *= stencils[axis].weights[choice[axis]];
      }
      if (weight != 0)
        total += weight * sample(point, {point[last_], point[last_] + 1})[point[last_]];
    });
    return total;
  }

  const PdecReading& reading_;
  const Storage& storage_;
  int last_;
};

}  // namespace

double evaluate_output(const PdecOutput& output, Storage& storage, Scheduler& scheduler) {
  for (const std::int32_t index : std::span(output.readings, output.reading_count)) {
    const PdecReading& reading = storage.descriptor().readings[index];
    if (reading.kind == PDEC_FORMULA) {
      reading.function(&storage.frame(), nullptr, nullptr);
    } else {
      scheduler.run(std::span(reading.preparation, reading.preparation_count));
      storage.scalar(reading.result_id) = Measurement(reading, storage).value();
    }
  }
  return storage.scalar(output.value_id);
}

void check_constant_positions(const Storage& storage) {
  const PdecDescriptor& descriptor = storage.descriptor();
  for (const PdecReading& reading : std::span(descriptor.readings, descriptor.reading_count)) {
    if (reading.kind != PDEC_AT || reading.has_constant_position == 0) continue;
    for (int axis = 0; axis < descriptor.axis_count; ++axis) {
      Measurement(reading, storage).interpolation(axis);
    }
  }
}

}  // namespace pdec::runtime
