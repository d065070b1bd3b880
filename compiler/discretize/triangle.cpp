#include "compiler/discretize/triangle.h"

#include <ranges>

namespace pdec {
namespace {

// 1 if the point at `offset` has a lower number, 0 if a higher, and 1/2 if it is the point itself.
// The first axis along which they differ decides.
Expr lower_share(const Offset& offset, const Geometry& geometry) {
  Expr share = 0.5;
  for (const AxisGeometry& axis : std::views::reverse(geometry)) {
    const int points = offset[axis.id()];
    if (points == 0) continue;
    if (axis.is_periodic()) {
      const Expr there = axis.wrapped_index(points);
      share = less(there, axis.index()) + equal(there, axis.index()) * share;
    } else {
      share = points < 0 ? 1 : 0;
    }
  }
  return share;
}

}  // namespace

LinearForm triangle_of(const LinearForm& stencil, Side side, const Geometry& geometry) {
  LinearForm half(stencil.constant() / 2);
  for (const auto& [coefficient, value] : stencil.terms()) {
    // Only a boundary condition can be nonlinear here, and it counts as its ghost's data.
    const Expr share = value->is_nonlinear ? 0.5 : lower_share(value->offset, geometry);
    half.add(coefficient * (side == Side::Lower ? share : 1 - share), value);
  }
  return half.pruned();
}

Expr without_triangles(Expr e) {
  return replace(e, [](Expr part) {
    return part.is(Op::Triangle) ? std::optional(without_triangles(part.operand(0))) : std::nullopt;
  });
}

}  // namespace pdec
