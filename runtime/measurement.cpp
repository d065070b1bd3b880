#include "runtime/measurement.h"

#include <fmt/core.h>

#include <cmath>

#include "runtime/failure.h"
#include "runtime/interpolation.h"
#include "runtime/masked_samples.h"
#include "runtime/numbering.h"
#include "runtime/rows.h"

namespace pdec::runtime {
namespace {

class Measurement {
 public:
  Measurement(const PdecReading& reading, const Storage& storage)
      : reading_(reading), storage_(storage), last_(storage.axis_count() - 1) {}

  double value() const {
    if (reading_.kind == PDEC_AT && !is_masked()) return at();
    const PdecBox box = points();
    if (is_empty(box)) {
      if (reading_.kind == PDEC_END_MAXIMUM) return 0;
      throw without_unknowns();
    }
    if (reading_.kind == PDEC_AT) {
      MaskedSamples samples(reading_, storage_, box);
      return masked_at(samples,
                       {storage_.frame().scalars + reading_.position_id, storage_.axes().size()});
    }
    if (reading_.kind == PDEC_INTEGRAL || reading_.kind == PDEC_FLUX)
      return is_masked() ? masked_integral(box) : integral(box);
    return extreme(box, reading_.kind == PDEC_MINIMUM ? -1 : 1);
  }

  void resample(Storage& storage) const {
    if (is_empty(points())) throw without_unknowns();
    if (is_masked()) return resample_masked(storage);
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
    position = moved_inside(index, position);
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
    std::optional<MaskedSamples> masked;
    for_each_point(kept, last_, [&](const Point& point) {
      // Begun anew now and then, it holds only a few rows.
      if (is_masked() && (last_ < 2 || point[last_ - 1] == 0))
        masked.emplace(reading_, storage_, points());
      std::ranges::fill(row, 0);
      Stencils stencils{};
      for (int axis = 0; axis < last_; ++axis) stencils[axis] = source_of(axis, point[axis]);
      combine(stencils, last_, [&](const Point& source, double weight) {
        if (masked) return add_row(with_fixed_ends_filled(source, *masked).data(), weight, row);
        add_row(sample(source, usable(last_)), weight, row);
      });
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

  // Within a region, a view shows the derivative of the region's own values.
  std::vector<double> with_fixed_ends_filled(Point point, MaskedSamples& masked) const {
    const Range columns = usable(last_);
    const double* sampled = sample(point, columns);
    std::vector<double> values(columns.end);
    std::copy(sampled + columns.begin, sampled + columns.end, values.begin() + columns.begin);
    for (point[last_] = 0; point[last_] < columns.end; ++point[last_])
      values[point[last_]] = masked.value(point).value_or(values[point[last_]]);
    return values;
  }

  void add_row(const double* values, double weight, std::span<double> row) const {
    const Range columns = usable(last_);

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
            is_masked() ? "this is taken at unknown points, but all points are fixed"
                        : "this is taken at unknown points, but all points of an axis are fixed"};
  }

  bool is_masked() const { return reading_.mask_id != PDEC_NONE; }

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

  double masked_integral(const PdecBox& box) const {
    MaskedSamples samples(reading_, storage_, box);
    PdecBox all = box;
    for (int axis = 0; axis <= last_; ++axis) {
      if (is_on_end(axis)) continue;
      all.begin[axis] = 0;
      all.end[axis] = storage_.axes()[axis].points().end;
    }
    double total = 0;
    for_each_point(all, last_ + 1, [&](const Point& point) {
      double term = samples.value(point).value_or(0);
      for (int axis = 0; axis <= last_; ++axis)
        term *= weight(axis, point[axis], {all.begin[axis], all.end[axis]});
      total += term;
    });
    return total;
  }

  double masked_at(MaskedSamples& samples, std::span<const double> positions) const {
    std::array<double, PDEC_MAX_AXES> inside{};
    for (int axis = 0; axis <= last_; ++axis) {
      interpolation(axis, positions[axis]);  // for its objections
      inside[axis] = moved_inside(axis, positions[axis]);
    }
    if (const std::optional<double> value = samples.at(inside)) return *value;
    throw without_unknowns();
  }

  void resample_masked(Storage& storage) const {
    MaskedSamples samples(reading_, storage_, points());
    weights_of(storage_, reading_.positions)
        .for_each([&](const Point& point, std::span<const double> positions) {
          *storage.address(reading_.result_id, point) = masked_at(samples, positions);
        });
  }

  double moved_inside(int index, double position) const {
    const Axis& axis = storage_.axes()[index];
    const bool is_moved = reading_.stays_inside != 0 && !axis.is_periodic();
    return is_moved ? std::clamp(position, axis.from(), axis.to()) : position;
  }

  // A value that is no number is not passed over.
  double extreme(const PdecBox& box, double sign) const {
    const Range columns = usable(last_);
    double most = -HUGE_VAL;
    for_each_point(box, last_, [&](const Point& point) {
      const double* values = sample(point, columns);
      for (std::int64_t column = columns.begin; column < columns.end; ++column) {
        if (is_masked() && storage_.array(reading_.mask_id)[column] == 0) continue;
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

}  // namespace

double measure(const PdecReading& reading, const Storage& storage) {
  return Measurement(reading, storage).value();
}

void resample(const PdecReading& reading, Storage& storage) {
  Measurement(reading, storage).resample(storage);
}

void read_values(const PdecReading& reading, const Storage& storage, const RowSink& take) {
  Measurement(reading, storage).read_values(take);
}

void check_position(const PdecReading& reading, const Storage& storage, int axis) {
  Measurement(reading, storage).interpolation(axis);
}

}  // namespace pdec::runtime
