// What each boundary condition says, and which ends it fixes.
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
};

struct FieldEnds {
  Geometry geometry;
  std::vector<PerSide<EndCondition>> conditions;  // by axis
};

// An end node is stored unless all fields fix it. A field that does fix it is *idle* there: its
// stored value is zero, and has no weight in any row.
struct Ends {
  Geometry stored;
  PerField<FieldEnds> fields;

  const EndCondition& condition(FieldId field, AxisId axis, Side side) const {
    return fields[field].conditions[axis][side];
  }
  bool is_fixed(FieldId field, AxisId axis, Side side) const {
    return fields[field].geometry[axis].end(side) == EndKind::Fixed;
  }
  // `value`, but zero where the field is idle at the point `offset` away.
  Expr unless_idle(Expr value, FieldId field, const Offset& offset = {}) const;
};

Ends read_ends(const Program& program, Decider decider);

}  // namespace pdec
