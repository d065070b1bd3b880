// What each boundary condition says, and which points it fixes.
#pragma once

#include <vector>

#include "compiler/discretize/geometry.h"

namespace pdec {

struct EndCondition {
  enum class Kind { Given, Free, Missing };

  Kind kind = Kind::Missing;
  // Zero on the end. It holds fields, their slopes across the end, time and the other coordinates.
  Expr residual;
  Expr of_slope;  // the coefficient of its own field's slope
  int statement = 0;
  Span span;
  Expr where = 1;  // a formula that is 1 on its part of the end, and else 0

  bool gives_value() const { return kind == Kind::Given && of_slope.is_number(0); }
};

// Nodes of an end whose values are given, or a region.
struct Fixing {
  std::optional<End> end;
  EndCondition condition;
};

struct FieldEnds {
  Geometry geometry;  // an end is Fixed if all of its parts are
  // By axis. The parts of an end cover it, and do not overlap.
  std::vector<PerSide<std::vector<EndCondition>>> parts;
  std::vector<Fixing> fixings;  // a later one overrides those before it
};

// A point is stored unless it lies on an end that all fields fix. A field that is fixed at a stored
// point is *idle* there: its stored value is zero, and has no weight in any row.
struct Ends {
  Geometry stored;
  PerField<FieldEnds> fields;

  const std::vector<EndCondition>& parts(FieldId field, AxisId axis, Side side) const {
    return fields[field].parts[axis][side];
  }
  // The one that holds where no `where` does.
  const EndCondition& condition(FieldId field, AxisId axis, Side side) const {
    return parts(field, axis, side).front();
  }
  bool is_fixed(FieldId field, AxisId axis, Side side) const {
    return fields[field].geometry[axis].end(side) == EndKind::Fixed;
  }

  // Whether some fixed points make up less than a whole end.
  bool is_scattered(FieldId field, const Fixing& fixing) const {
    return !fixing.end || !is_fixed(field, fixing.end->axis, fixing.end->side);
  }
  bool has_scattered_points(FieldId field) const;
  bool has_scattered_points() const;

  // A `where` at the point `offset` away, if that is on the end.
  Expr sampled(Expr where, std::optional<End> end, Offset offset) const;

  // `value`, but zero where the field is idle at the point `offset` away.
  Expr unless_idle(Expr value, FieldId field, const Offset& offset = {}) const;
};

Ends read_ends(const Program& program, Decider decider);

}  // namespace pdec
