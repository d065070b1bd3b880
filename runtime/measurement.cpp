#include "runtime/measurement.h"

#include <fmt/core.h>

#include <cmath>

#include "runtime/failure.h"
#include "runtime/interpolation.h"
#include "runtime/masked_samples.h"
#include "runtime/numbering.h"
#include "runtime/ranks/fetched_rows.h"
#include "runtime/rows.h"

namespace pdec::runtime {
namespace {

class Measurement {
 public:
  Measurement(const PdecReading& reading, const Storage& storage)
      : reading_(reading), storage_(storage), last_(storage.axis_count() - 1) {}

  double value() const {
    Ranks& ranks = storage_.ranks();
    if (reading_.kind == PDEC_AT && !is_masked()) return ranks.sum(at());
    const PdecBox box = points();
    if (is_empty(box)) {
      if (reading_.kind == PDEC_END_MAXIMUM) return 0;
      throw without_unknowns();
    }
    if (reading_.kind == PDEC_AT) {
      MaskedSamples samples(reading_, storage_, box, Within::Grid);
      return masked_at(samples,
                       {storage_.frame().scalars + reading_.position_id, storage_.axes().size()});
    }
    const bool has_own = !is_empty(storage_.own_part(box));
    if (reading_.kind == PDEC_INTEGRAL || reading_.kind == PDEC_FLUX) {
      if (!has_own) return ranks.sum(0);
      return ranks.sum(is_masked() ? masked_integral(box) : integral(box));
    }
    const double sign = reading_.kind == PDEC_MINIMUM ? -1 : 1;
    return sign * ranks.largest(has_own ? largest(storage_.own_part(box), sign) : -HUGE_VAL);
  }

  void resample(Storage& storage) const {
    if (is_empty(points())) throw without_unknowns();
    if (is_masked()) return resample_masked(storage);
    FetchedRows rows(storage_, points());
    const Weights positions = weights_of(storage_, reading_.positions);
    if (storage_.is_cut()) {
      positions.for_each([&](const Point& /*point*/, std::span<const double> position) {
        combine(stencils_at(position), last_ + 1,
                [&](const Point& source, double /*weight*/) { rows.want(source); });
      });
    }
    rows.fetch([&](const PdecBox& box, std::vector<double>& values) {
      for_each_point(box, last_, [&](const Point& point) {
        const double* row = sample(point, range_of(box, last_));
        values.insert(values.end(), row + box.begin[last_], row + box.end[last_]);
      });
    });
    positions.for_each([&](const Point& point, std::span<const double> position) {
      double& total = *storage.address(reading_.result_id, point) = 0;
      combine(stencils_at(position), last_ + 1,
              [&](const Point& source, double weight) { total += weight * rows.value(source); });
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

  // A slice across the cut is a sum over the ranks, which the first hands out.
  void read_values(const PlacedSink& take) const {
    if (is_empty(points())) throw without_unknowns();
    PdecBox kept = storage_.unknowns(0);
    for (int axis = 0; axis <= last_; ++axis) {
      if (!has_axis(reading_.sliced, axis)) kept.end[axis] = storage_.axes()[axis].points().end;
    }
    const bool is_summed = storage_.is_cut() && has_axis(reading_.sliced, storage_.cut_axis());
    const PdecBox own = is_summed ? kept : storage_.own_part(kept);
    const Numbering numbering(storage_, kept);
    std::vector<double> row(own.end[last_] - own.begin[last_]);
    std::optional<MaskedSamples> masked;
    for_each_point(own, last_, [&](Point point) {
      // Begun anew now and then, it holds only a few rows.
      if (is_masked() && (last_ < 2 || point[last_ - 1] == own.begin[last_ - 1]))
        masked.emplace(reading_, storage_, points(), Within::OwnSlab);
      point[last_] = own.begin[last_];
      read_row(point, masked, row);
      if (is_summed) storage_.ranks().combine(row, Combination::Sum);
      if (!is_summed || storage_.ranks().is_first()) take(numbering.number_of(point), row);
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

  Stencils stencils_at(std::span<const double> position) const {
    Stencils stencils{};
    for (int axis = 0; axis <= last_; ++axis) stencils[axis] = interpolation(axis, position[axis]);
    return stencils;
  }

  // Of a view, from this point on.
  void read_row(const Point& start, std::optional<MaskedSamples>& masked,
                std::span<double> row) const {
    std::ranges::fill(row, 0);
    Stencils stencils{};
    for (int axis = 0; axis < last_; ++axis) stencils[axis] = source_of(axis, start[axis]);
    combine(stencils, last_, [&](const Point& source, double weight) {
      if (storage_.cut_axis() != last_ && !storage_.owns(source)) return;
      if (masked)
        return add_row(with_fixed_ends_filled(source, *masked).data(), weight, start[last_], row);
      add_row(sample(source, own_columns()), weight, start[last_], row);
    });
  }

  Range own_columns() const { return range_of(storage_.own_part(points()), last_); }

  Interpolation source_of(int axis, std::int64_t point) const {
    if (has_axis(reading_.sliced, axis)) return interpolation(axis);
    return {1, {std::clamp(point, usable(axis).begin, usable(axis).end - 1)}, {1}};
  }

  // Within a region, a view shows the derivative of the region's own values.
  std::vector<double> with_fixed_ends_filled(Point point, MaskedSamples& masked) const {
    const Range columns = own_columns();
    const double* sampled = sample(point, columns);
    std::vector<double> values(columns.end);
    std::copy(sampled + columns.begin, sampled + columns.end, values.begin() + columns.begin);
    for (point[last_] = columns.begin; point[last_] < columns.end; ++point[last_])
      values[point[last_]] = masked.value(point).value_or(values[point[last_]]);
    return values;
  }

  void add_row(const double* values, double weight, std::int64_t first,
               std::span<double> row) const {
    const Range columns = own_columns();
    if (has_axis(reading_.sliced, last_)) {
      const Interpolation cubic = interpolation(last_);
      for (int node = 0; node < cubic.count; ++node) {
        const std::int64_t column = cubic.points[node];
        if (cubic.weights[node] != 0 && column >= columns.begin && column < columns.end)
          row[0] += weight * cubic.weights[node] * values[column];
      }
      return;
    }
    for (std::int64_t index = 0; index < std::ssize(row); ++index) {
      row[index] += weight * values[std::clamp(first + index, columns.begin, columns.end - 1)];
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
    const Range columns = own_columns();
    double total = 0;
    for_each_point(storage_.own_part(box), last_, [&](const Point& point) {
      const double* values = sample(point, columns);
      double sum = 0;
      for (std::int64_t column = columns.begin; column < columns.end; ++column) {
        sum += weight(last_, column, range_of(box, last_)) * values[column];
      }
      for (int axis = 0; axis < last_; ++axis) {
        sum *= weight(axis, point[axis], range_of(box, axis));
      }
      total += sum;
    });
    return total;
  }

  double masked_integral(const PdecBox& box) const {
    MaskedSamples samples(reading_, storage_, box, Within::OwnSlab);
    PdecBox all = box;
    for (int axis = 0; axis <= last_; ++axis) {
      if (is_on_end(axis)) continue;
      all.begin[axis] = 0;
      all.end[axis] = storage_.axes()[axis].points().end;
    }
    double total = 0;
    for_each_point(storage_.own_part(all), last_ + 1, [&](const Point& point) {
      double term = samples.value(point).value_or(0);
      for (int axis = 0; axis <= last_; ++axis)
        term *= weight(axis, point[axis], range_of(all, axis));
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
    MaskedSamples samples(reading_, storage_, points(), Within::OwnSlab);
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

  // Of the values times `sign`. One that is no number is not passed over.
  double largest(const PdecBox& box, double sign) const {
    const Range columns = range_of(box, last_);
    double most = -HUGE_VAL;
    for_each_point(box, last_, [&](const Point& point) {
      const double* values = sample(point, columns);
      for (std::int64_t column = columns.begin; column < columns.end; ++column) {
        if (is_masked() && storage_.array(reading_.mask_id)[column] == 0) continue;
        const double value = sign * values[column];
        if (value > most || std::isnan(value)) most = value;
      }
    });
    return most;
  }

  double at() const {
    Stencils stencils{};
    for (int axis = 0; axis <= last_; ++axis) stencils[axis] = interpolation(axis);
    double total = 0;
    combine(stencils, last_ + 1, [&](const Point& point, double weight) {
      if (storage_.owns(point))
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

void read_values(const PdecReading& reading, const Storage& storage, const PlacedSink& take) {
  Measurement(reading, storage).read_values(take);
}

void check_position(const PdecReading& reading, const Storage& storage, int axis) {
  Measurement(reading, storage).interpolation(axis);
}

}  // namespace pdec::runtime
