#include "runtime/snapshot.h"

#include <algorithm>
#include <cmath>

#include "runtime/interpolation.h"

namespace pdec::runtime {
namespace {

// `values` has `inner` numbers at each point of the axis, and that several times over.
std::vector<double> resampled(const std::vector<double>& values, const Axis& from, const Axis& to,
                              std::int64_t inner) {
  std::vector<double> result;
  const Range source = from.unknowns();
  for (std::int64_t block = 0; block < std::ssize(values); block += source.size() * inner) {
    for (std::int64_t point = to.unknowns().begin; point < to.unknowns().end; ++point) {
      const Interpolation cubic = interpolate(from, source, to.position(point)).value();
      for (std::int64_t index = 0; index < inner; ++index) {
        double sum = 0;
        for (int node = 0; node < cubic.count; ++node) {
          sum += cubic.weights[node] *
                 values[block + (cubic.points[node] - source.begin) * inner + index];
        }
        result.push_back(sum);
      }
    }
  }
  return result;
}

double volume_at(std::int64_t number, const std::vector<Axis>& axes) {
  double volume = 1;
  for (std::size_t axis = axes.size(); axis-- > 0;) {
    const Range unknowns = axes[axis].unknowns();
    volume *= axes[axis].volume(unknowns.begin + number % unknowns.size());
    number /= unknowns.size();
  }
  return volume;
}

}  // namespace

double Snapshot::largest() const {
  double most = 0;
  for (const double value : values) most = std::max(most, std::abs(value));
  return most;
}

Distance distance_between(const Snapshot& coarse, const Snapshot& fine) {
  if (coarse.values.empty()) return {};
  std::vector<double> values = fine.values;
  std::int64_t inner = 1;
  for (std::size_t axis = coarse.axes.size(); axis-- > 0;) {
    values = resampled(values, fine.axes[axis], coarse.axes[axis], inner);
    inner *= coarse.axes[axis].unknowns().size();
  }
  Distance distance;
  for (std::int64_t number = 0; number < std::ssize(values); ++number) {
    const double difference = std::abs(values[number] - coarse.values[number]);
    distance.maximum = std::max(distance.maximum, difference);
    distance.l2 += volume_at(number, coarse.axes) * difference * difference;
  }
  distance.l2 = std::sqrt(distance.l2);
  return distance;
}

}  // namespace pdec::runtime
