#include "runtime/view_reader.h"

#include <algorithm>

#include "runtime/masked_samples.h"
#include "runtime/numbering.h"
#include "runtime/sampling.h"

namespace pdec::runtime {
namespace {

class ViewReader {
 public:
  ViewReader(const PdecReading& reading, const Storage& storage)
      : reading_(reading),
        storage_(storage),
        sampling_(reading, storage),
        last_(storage.axis_count() - 1),
        own_columns_(sampling_.own_columns()) {}

  // A slice across the cut is a sum over the ranks, which the first hands out.
  void read(const PlacedSink& take) {
    if (is_empty(sampling_.points())) throw sampling_.without_unknowns();
    const PdecBox shown = shown_points();
    const bool is_summed = storage_.is_cut() && is_sliced(storage_.cut_axis());
    const PdecBox own = is_summed ? shown : storage_.own_part(shown);
    const Numbering numbering(storage_, shown);
    std::vector<double> row(range_of(own, last_).size());
    for_each_point(own, last_, [&](Point point) {
      // The samples keep every row that they compute, so they begin anew with each plane.
      if (sampling_.is_masked() && (last_ < 2 || point[last_ - 1] == own.begin[last_ - 1]))
        masked_.emplace(reading_, storage_, sampling_.points(), Within::OwnSlab);
      point[last_] = own.begin[last_];
      read_row(point, row);
      if (is_summed) storage_.ranks().combine(row, Combination::Sum);
      if (!is_summed || storage_.ranks().is_first()) take(numbering.number_of(point), row);
    });
  }

 private:
  bool is_sliced(int axis) const { return has_axis(reading_.sliced, axis); }

  // A sliced axis has one point.
  PdecBox shown_points() const {
    PdecBox box = storage_.unknowns(0);
    for (int axis = 0; axis <= last_; ++axis) {
      if (!is_sliced(axis)) box.end[axis] = storage_.axes()[axis].points().end;
    }
    return box;
  }

  // What this rank's samples add to the view's row that begins at `start`.
  void read_row(const Point& start, std::span<double> row) {
    std::ranges::fill(row, 0);
    Interpolations cubics{};
    for (int axis = 0; axis < last_; ++axis) cubics[axis] = sources_of(axis, start[axis]);
    for_each_source(cubics, last_, [&](const Point& source, double weight) {
      if (storage_.cut_axis() != last_ && !storage_.owns(source)) return;
      if (masked_) {
        add_row(with_fixed_ends_filled(source).data(), weight, start[last_], row);
      } else {
        add_row(sampling_.row(source, own_columns_), weight, start[last_], row);
      }
    });
  }

  // A fixed end node that takes no part shows its neighbour's value.
  Interpolation sources_of(int axis, std::int64_t point) const {
    if (is_sliced(axis)) return sampling_.interpolation(axis);
    const Range usable = range_of(sampling_.points(), axis);
    return {
        .count = 1, .points = {std::clamp(point, usable.begin, usable.end - 1)}, .weights = {1}};
  }

  // Within a region, a view shows the derivative of the region's own values.
  std::vector<double> with_fixed_ends_filled(Point point) {
    const auto [begin, end] = own_columns_;
    const double* sampled = sampling_.row(point, own_columns_);
    std::vector<double> values(end);
    std::copy(sampled + begin, sampled + end, values.begin() + begin);
    for (std::int64_t column = begin; column < end; ++column) {
      point[last_] = column;
      values[column] = masked_->value(point).value_or(values[column]);
    }
    return values;
  }

  // `values` are indexed by column, and `row` begins at `first_column`.
  void add_row(const double* values, double weight, std::int64_t first_column,
               std::span<double> row) const {
    const auto [begin, end] = own_columns_;
    if (is_sliced(last_)) {
      const Interpolation cubic = sampling_.interpolation(last_);
      for (int node = 0; node < cubic.count; ++node) {
        const std::int64_t column = cubic.points[node];
        if (cubic.weights[node] != 0 && column >= begin && column < end)
          row[0] += weight * cubic.weights[node] * values[column];
      }
      return;
    }
    for (std::int64_t index = 0; index < std::ssize(row); ++index)
      row[index] += weight * values[std::clamp(first_column + index, begin, end - 1)];
  }

  const PdecReading& reading_;
  const Storage& storage_;
  Sampling sampling_;
  int last_;
  Range own_columns_;
  std::optional<MaskedSamples> masked_;
};

}  // namespace

void read_values(const PdecReading& reading, const Storage& storage, const PlacedSink& take) {
  ViewReader(reading, storage).read(take);
}

}  // namespace pdec::runtime
