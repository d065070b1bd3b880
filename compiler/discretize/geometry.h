// The grid as symbols. Sizes and positions are run-time values, so every weight of a difference
// is an expression in the quantities that the runtime tabulates for each axis.
#pragma once

#include <vector>

#include "dsl/program.h"

namespace pdec {

enum class EndKind {
  Wrapped,  // the axis is periodic
  Fixed,    // the end node has a given value, and is no unknown
  Ghost,    // the outermost point is an unknown, with a ghost point beyond it
};

class AxisGeometry {
 public:
  AxisGeometry(const Axis& axis, AxisId id, PerSide<EndKind> ends);

  AxisGeometry with_ends(PerSide<EndKind> ends) const;

  AxisId id() const { return id_; }
  EndKind end(Side side) const { return ends_[side]; }
  int fixed_nodes(Side side) const { return end(side) == EndKind::Fixed ? 1 : 0; }
  bool is_periodic() const { return ends_.lower == EndKind::Wrapped; }
  bool has_nodes() const { return has_nodes_; }
  bool is_spectral() const { return is_spectral_; }
  bool is_radial() const { return radial_ != Radial::No; }

  // True if the end's face runs through its node, which has half a control volume.
  bool ends_at_unknown_node(Side side) const { return has_nodes_ && end(side) == EndKind::Ghost; }

  // Of the point `offset` away. Its face and its gap are those on its lower side.
  Expr position(int offset) const;
  Expr face(int offset) const;
  Expr gap(int offset) const;
  Expr width(int offset) const;
  Expr volume(int offset) const;
  // With the areas of a radius: the control volume, and the lower face.
  Expr shell(int offset) const;
  Expr area(int offset) const;

  // The number of the point `offset` away; and the same, taken round a periodic axis.
  Expr index(int offset = 0) const;
  Expr wrapped_index(int offset) const;

  // Whether the point `offset` away is `inward` points from the end's outermost one.
  Expr is_near_end(Side side, int offset, int inward = 0) const;

  // `e` at the end's outermost point.
  Expr at_end(Expr e, Side side) const;

  // The distance from the outermost point to its ghost (0), or between the points further in (1).
  Expr end_gap(Side side, int inward) const;
  Expr end_position(Side side) const { return side == Side::Lower ? from_ : to_; }
  Expr length() const { return to_ - from_; }

  // The image of `x` in [from, to), on a periodic axis; otherwise `x`.
  Expr wrapped(Expr x) const;

 private:
  Expr quantity(Quantity which, int offset, Anchor anchor = Anchor::Here) const;
  Expr spacing(Quantity which, int offset) const;

  AxisId id_;
  PerSide<EndKind> ends_;
  bool has_nodes_;
  bool is_even_;
  bool is_spectral_;
  Radial radial_;
  Expr from_;
  Expr to_;
};

using Geometry = std::vector<AxisGeometry>;

// The field at `offset` from the point.
Expr grid_value(FieldId field, const Offset& offset, AxisSet axes);

// Along each axis and side, whether the end node is fixed.
PerSide<AxisSet> fixed_ends_of(const Geometry& geometry);
Geometry with_fixed_ends(const Geometry& geometry, const PerSide<AxisSet>& fixed);

// `value` where `condition`, a test of the position, holds; elsewhere 0.
Expr where(Expr condition, Expr value);

// If `condition` holds at one point of an axis only, `e` at that point; otherwise `e`.
Expr pinned(Expr e, Expr condition);

// `e`, an expression in the geometry, as it is at the point `offset` away.
Expr shifted(Expr e, const Offset& offset);

}  // namespace pdec
