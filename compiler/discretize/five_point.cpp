// upwind2 and central4: derivatives of the polynomial through more points, where there is room.
#include <map>

#include "compiler/discretize/differences.h"

namespace pdec {
namespace {

// How far each point of a stencil is from its centre, the centre itself left out.
using Distances = std::map<int, Expr>;

Distances distances_from(const AxisGeometry& axis, int centre, const PerSide<int>& reach) {
  Distances distances;
  Expr distance;
  for (int point = 1; point <= reach.upper; ++point) {
    distances[point] = distance += axis.gap(centre + point);
  }
  distance = 0;
  for (int point = 1; point <= reach.lower; ++point) {
    distances[-point] = distance += -axis.gap(centre - point + 1);
  }
  return distances;
}

// The first or second derivative, at the centre, of the polynomial that is 1 at `point`.
Expr lagrange_weight(const Distances& distances, int point, int order) {
  const Expr own = distances.at(point);
  Expr slope = 1 / own;
  Expr reciprocals;
  for (const auto& [other, distance] : distances) {
    if (other == point) continue;
    slope *= distance / (distance - own);
    reciprocals += 1 / distance;
  }
  return order == 1 ? slope : -2 * reciprocals * slope;
}

}  // namespace

Expr Differences::widened(Expr e, const Location& location, PerSide<int> reach, Expr narrow) {
  const AxisGeometry& axis = geometry_[e->axis];
  const int centre = location.point(e->axis);
  const int order = e->difference == Difference::SecondCentral4 ? 2 : 1;
  const Distances distances = distances_from(axis, centre, reach);
  Expr result;
  for (const auto& [point, distance] : distances) {
    const Expr change =
        at(e.operand(0), location.moved_by(e->axis, 2 * point)) - at(e.operand(0), location);
    result += lagrange_weight(distances, point, order) * change;
  }
  if (axis.is_periodic()) return result;
  for (const Side side : both_sides) {
    // Inside another difference, the centre itself may lie beyond the end.
    const int outermost = axis.fixed_nodes(side) - centre * outward(side);
    for (int inward = outermost; inward < reach[side]; ++inward) {
      const Expr lacks_room = axis.is_near_end(side, centre, inward);
      result = where(is_false(lacks_room), result) + where(lacks_room, narrow);
    }
  }
  return result;
}

}  // namespace pdec
