#include "compiler/discretize/geometry.h"

#include <algorithm>
#include <numbers>

namespace pdec {
namespace {

Anchor anchor_at(Side side) { return side == Side::Lower ? Anchor::FirstPoint : Anchor::LastPoint; }

// Changes the attributes of each quantity that moves with the point.
Expr change_geometry(Expr e, const std::function<void(Attributes&)>& change) {
  return replace(e, [&](Expr part) -> std::optional<Expr> {
    if (part->axes.empty()) return part;
    if (!part.is(Op::Geometry)) return std::nullopt;
    Attributes attributes = part->attributes();
    change(attributes);
    return make(Op::Geometry, {}, attributes);
  });
}

// Two indices that count from the same end can be compared without knowing the size.
Expr decide_end_tests(Expr e) {
  const auto is_index = [](Expr x) { return x.is(Op::Geometry) && x->quantity == Quantity::Index; };
  return replace(e, [&](Expr part) -> std::optional<Expr> {
    if (!part.is(Op::Equal) || !std::ranges::all_of(part->operands, is_index)) return std::nullopt;
    if (part.operand(0)->anchor != part.operand(1)->anchor) return part;
    return part.operand(0) == part.operand(1) ? 1 : 0;
  });
}

}  // namespace

AxisGeometry::AxisGeometry(const Axis& axis, AxisId id, PerSide<EndKind> ends)
    : id_(id),
      ends_(ends),
      has_nodes_(axis.placement == Placement::Nodes),
      is_even_(axis.is_even()),
      is_spectral_(axis.spectral != Spectral::No),
      radial_(axis.radial),
      from_(axis.from),
      to_(axis.to) {}

AxisGeometry AxisGeometry::with_ends(PerSide<EndKind> ends) const {
  AxisGeometry changed = *this;
  changed.ends_ = ends;
  return changed;
}

Expr AxisGeometry::quantity(Quantity which, int offset, Anchor anchor) const {
  return make(Op::Geometry, {},
              {.axis = id_, .offset = moved({}, id_, offset), .quantity = which, .anchor = anchor});
}

// On an even axis all spacings are one number, so that constant coefficients need no tables.
Expr AxisGeometry::spacing(Quantity which, int offset) const {
  return is_even_ ? quantity(Quantity::Gap, 0, Anchor::FirstPoint) : quantity(which, offset);
}

Expr AxisGeometry::position(int offset) const { return quantity(Quantity::Position, offset); }
Expr AxisGeometry::face(int offset) const { return quantity(Quantity::Face, offset); }
Expr AxisGeometry::gap(int offset) const { return spacing(Quantity::Gap, offset); }
Expr AxisGeometry::width(int offset) const { return spacing(Quantity::Width, offset); }

Expr AxisGeometry::volume(int offset) const {
  const bool has_halves = ends_at_unknown_node(Side::Lower) || ends_at_unknown_node(Side::Upper);
  return has_halves ? quantity(Quantity::Volume, offset) : spacing(Quantity::Volume, offset);
}

Expr AxisGeometry::shell(int offset) const {
  return is_radial() ? quantity(Quantity::Shell, offset) : volume(offset);
}

Expr AxisGeometry::area(int offset) const {
  if (!is_radial()) return 1;
  const Expr r = face(offset);
  return radial_ == Radial::Cylindrical ? 2 * std::numbers::pi * r : 4 * std::numbers::pi * r * r;
}

Expr AxisGeometry::index(int offset) const { return quantity(Quantity::Index, offset); }

Expr AxisGeometry::wrapped_index(int offset) const {
  const Expr count = quantity(Quantity::Index, 0, Anchor::LastPoint) + 1;
  const Expr there = index() + offset;
  return there - count * call(Function::Floor, there / count);
}

Expr AxisGeometry::is_near_end(Side side, int offset, int inward) const {
  const int distance = -outward(side) * inward - offset;
  return equal(index(), quantity(Quantity::Index, distance, anchor_at(side)));
}

Expr AxisGeometry::at_end(Expr e, Side side) const { return pinned(e, is_near_end(side, 0)); }

Expr AxisGeometry::end_gap(Side side, int inward) const {
  return at_end(gap(side == Side::Lower ? inward : 1 - inward), side);
}

Expr AxisGeometry::wrapped(Expr x) const {
  if (!is_periodic()) return x;
  return x - length() * call(Function::Floor, (x - from_) / length());
}

PerSide<AxisSet> fixed_ends_of(const Geometry& geometry) {
  PerSide<AxisSet> fixed;
  for (const AxisGeometry& axis : geometry) {
    for (const Side side : both_sides) {
      if (axis.end(side) == EndKind::Fixed) fixed[side] |= AxisSet(axis.id());
    }
  }
  return fixed;
}

Geometry with_fixed_ends(const Geometry& geometry, const PerSide<AxisSet>& fixed) {
  Geometry changed;
  for (const AxisGeometry& axis : geometry) {
    const auto kind = [&](Side side) {
      return fixed[side].contains(axis.id()) ? EndKind::Fixed : EndKind::Ghost;
    };
    changed.push_back(axis.is_periodic() ? axis
                                         : axis.with_ends({kind(Side::Lower), kind(Side::Upper)}));
  }
  return changed;
}

Expr grid_value(FieldId field, const Offset& offset, AxisSet axes) {
  return make(Op::GridValue, {}, {.id = field, .domain = axes, .offset = offset});
}

Expr where(Expr condition, Expr value) { return make(Op::Where, {condition, value}); }

Expr pinned(Expr e, Expr condition) {
  if (!condition.is(Op::Equal) || !condition.operand(0).is(Op::Geometry)) return e;
  const Expr point = condition.operand(1);
  return decide_end_tests(change_geometry(e, [&](Attributes& place) {
    if (place.axis != point->axis) return;
    place.anchor = point->anchor;
    place.offset[place.axis] += point->offset[place.axis];
  }));
}

Expr shifted(Expr e, const Offset& offset) {
  if (offset == Offset{}) return e;
  return change_geometry(
      e, [&](Attributes& place) { place.offset[place.axis] += offset[place.axis]; });
}

}  // namespace pdec
