#include "runtime/measurement.h"

#include <cmath>

#include "runtime/masked_samples.h"
#include "runtime/ranks/fetched_rows.h"
#include "runtime/rows.h"
#include "runtime/sampling.h"

namespace pdec::runtime {
namespace {

class Measurement {
 public:
  Measurement(const PdecReading& reading, const Storage& storage)
      : reading_(reading),
        storage_(storage),
        sampling_(reading, storage),
        last_(storage.axis_count() - 1) {}

  double value() const {
    Ranks& ranks = storage_.ranks();
    if (reading_.kind == PDEC_AT && !sampling_.is_masked()) return ranks.sum(own_share_of_at());
    const PdecBox& points = sampling_.points();
    if (is_empty(points)) {
      if (reading_.kind == PDEC_END_MAXIMUM) return 0;
      throw sampling_.without_unknowns();
    }
    if (reading_.kind == PDEC_AT) {
      MaskedSamples samples(reading_, storage_, points, Within::Grid);
      return masked_at(samples, own_position());
    }
    const PdecBox own = storage_.own_part(points);
    if (reading_.kind == PDEC_INTEGRAL || reading_.kind == PDEC_FLUX) {
      if (is_empty(own)) return ranks.sum(0);
      return ranks.sum(sampling_.is_masked() ? masked_integral() : integral(own));
    }
    const double sign = reading_.kind == PDEC_MINIMUM ? -1 : 1;
    return sign * ranks.largest(is_empty(own) ? -HUGE_VAL : largest(own, sign));
  }

  void resample(Storage& storage) const {
    if (is_empty(sampling_.points())) throw sampling_.without_unknowns();
    const Weights positions = weights_of(storage_, reading_.positions);
    if (sampling_.is_masked()) {
      // The planner refuses to cut the grid of such a reading, so the slab is all of it.
      MaskedSamples samples(reading_, storage_, sampling_.points(), Within::OwnSlab);
      positions.for_each([&](const Point& point, std::span<const double> position) {
        *storage.address(reading_.result_id, point) = masked_at(samples, position);
      });
      return;
    }
    const FetchedRows rows = rows_around(positions);
    positions.for_each([&](const Point& point, std::span<const double> position) {
      double total = 0;
      for_each_source_of(position, [&](const Point& source, double weight) {
        total += weight * rows.value(source);
      });
      *storage.address(reading_.result_id, point) = total;
    });
  }

 private:
  std::span<const double> own_position() const {
    return {storage_.frame().scalars + reading_.position_id, storage_.axes().size()};
  }

  template <typename Add>
  void for_each_source_of(std::span<const double> position, const Add& add) const {
    Interpolations cubics{};
    for (int axis = 0; axis <= last_; ++axis)
      cubics[axis] = sampling_.interpolation(axis, position[axis]);
    for_each_source(cubics, last_ + 1, add);
  }

  double own_share_of_at() const {
    double total = 0;
    for_each_source_of(own_position(), [&](const Point& source, double weight) {
      if (!storage_.owns(source)) return;
      const std::int64_t column = source[last_];
      total += weight * sampling_.row(source, {column, column + 1})[column];
    });
    return total;
  }

  double masked_at(MaskedSamples& samples, std::span<const double> position) const {
    std::array<double, PDEC_MAX_AXES> inside{};
    for (int axis = 0; axis <= last_; ++axis) {
      sampling_.interpolation(axis, position[axis]);  // it throws if that is outside the axis
      inside[axis] = sampling_.moved_inside(axis, position[axis]);
    }
    if (const std::optional<double> value = samples.at(inside)) return *value;
    throw sampling_.without_unknowns();
  }

  // The samples that are needed to interpolate at all of this rank's positions.
  FetchedRows rows_around(const Weights& positions) const {
    FetchedRows rows(storage_, sampling_.points());
    if (storage_.is_cut()) {
      positions.for_each([&](const Point& /*point*/, std::span<const double> position) {
        for_each_source_of(position,
                           [&](const Point& source, double /*weight*/) { rows.want(source); });
      });
    }
    rows.fetch([&](const PdecBox& box, std::vector<double>& values) {
      for_each_point(box, last_, [&](const Point& point) {
        const double* row = sampling_.row(point, range_of(box, last_));
        values.insert(values.end(), row + box.begin[last_], row + box.end[last_]);
      });
    });
    return rows;
  }

  // A point's weight along one axis, in an integral over `range`. A fixed end node that takes no
  // part leaves its control volume to its neighbour.
  double volume_of(int axis, std::int64_t point, Range range) const {
    if (sampling_.is_on_end(axis)) return 1;
    const Axis& line = storage_.axes()[axis];
    double volume = line.volume(point);
    if (point == range.begin && point > 0) volume += line.volume(point - 1);
    if (point == range.end - 1 && range.end < line.points().end) volume += line.volume(point + 1);
    return volume;
  }

  double integral(const PdecBox& own) const {
    const PdecBox& points = sampling_.points();
    const Range columns = range_of(own, last_);
    double total = 0;
    for_each_point(own, last_, [&](const Point& point) {
      const double* values = sampling_.row(point, columns);
      double sum = 0;
      for (std::int64_t column = columns.begin; column < columns.end; ++column) {
        sum += volume_of(last_, column, range_of(points, last_)) * values[column];
      }
      for (int axis = 0; axis < last_; ++axis) {
        sum *= volume_of(axis, point[axis], range_of(points, axis));
      }
      total += sum;
    });
    return total;
  }

  // Here fixed end nodes keep their volumes, since the samples give them their neighbours' values.
  double masked_integral() const {
    MaskedSamples samples(reading_, storage_, sampling_.points(), Within::OwnSlab);
    PdecBox all = sampling_.points();
    for (int axis = 0; axis <= last_; ++axis) {
      if (sampling_.is_on_end(axis)) continue;
      all.begin[axis] = 0;
      all.end[axis] = storage_.axes()[axis].points().end;
    }
    double total = 0;
    for_each_point(storage_.own_part(all), last_ + 1, [&](const Point& point) {
      double term = samples.value(point).value_or(0);
      for (int axis = 0; axis <= last_; ++axis)
        term *= volume_of(axis, point[axis], range_of(all, axis));
      total += term;
    });
    return total;
  }

  // Of the values times `sign`. If any is no number, so is the result.
  double largest(const PdecBox& own, double sign) const {
    const Range columns = range_of(own, last_);
    double most = -HUGE_VAL;
    for_each_point(own, last_, [&](const Point& point) {
      const double* values = sampling_.row(point, columns);
      for (std::int64_t column = columns.begin; column < columns.end; ++column) {
        if (sampling_.is_masked() && storage_.array(reading_.mask_id)[column] == 0) continue;
        const double value = sign * values[column];
        if (value > most || std::isnan(value)) most = value;
      }
    });
    return most;
  }

  const PdecReading& reading_;
  const Storage& storage_;
  Sampling sampling_;
  int last_;
};

}  // namespace

double measure(const PdecReading& reading, const Storage& storage) {
  return Measurement(reading, storage).value();
}

void resample(const PdecReading& reading, Storage& storage) {
  Measurement(reading, storage).resample(storage);
}

}  // namespace pdec::runtime
