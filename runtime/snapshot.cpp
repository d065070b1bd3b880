#include "runtime/snapshot.h"

#include <algorithm>
#include <cmath>

#include "runtime/interpolation.h"

namespace pdec::runtime {
namespace {

// `values` has `inner` numbers at each point of the axis, and that several times over.
std::vector<double> resampled(const std::vector<double>& values, const Snapshot& from,
                              const Snapshot& to, std::size_t axis, std::int64_t inner) {
  std::vector<double> result;
  const Range source = from.unknowns[axis];
  for (std::int64_t block = 0; block < std::ssize(values); block += source.size() * inner) {
    for (std::int64_t point = to.unknowns[axis].begin; point < to.unknowns[axis].end; ++point) {
      const Interpolation cubic =
          interpolate(from.axes[axis], source, to.axes[axis].position(point)).value();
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

double volume_at(std::int64_t number, const Snapshot& snapshot) {
  const std::vector<Axis>& axes = snapshot.axes;
  double volume = 1;
  for (std::size_t axis = axes.size(); axis-- > 0;) {
    const Range unknowns = snapshot.unknowns[axis];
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
    values = resampled(values, fine, coarse, axis, inner);
    inner *= coarse.unknowns[axis].size();
  }
  Distance distance;
  for (std::int64_t number = 0; number < std::ssize(values); ++number) {
    const double difference = std::abs(values[number] - coarse.values[number]);
    distance.maximum = std::max(distance.maximum, difference);
    distance.l2 += volume_at(number, coarse) * difference * difference;
  }
  distance.l2 = std::sqrt(distance.l2);
  return distance;
}

}  // namespace pdec::runtime
