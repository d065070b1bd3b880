// Solves the conditions of an end for a ghost or a fixed node, in terms of the points inside.
//
// The conditions of fields that hold each other's unknowns are solved together. Nonlinear ones are
// solved by Newton's method at each point, so that they are met exactly whatever the scheme does.
#pragma once

#include "compiler/discretize/differences.h"
#include "compiler/discretize/ends.h"

namespace pdec {

// How far past the nearest end's outermost point a value `points` away from an unknown can lie.
int overhang(const AxisGeometry& rows, int points);

// Those of the field that the point `offset` away from a row may lie on, in the order of their
// statements.
std::vector<Fixing> fixings_reached(const Ends& ends, const Geometry& rows, FieldId field,
                                    const Offset& offset);

// Of the point `offset` away, for rows in which that is just beyond this end, or on it.
class EndValues {
 public:
  EndValues(const Program& program, const Ends& ends, Differences& differences, AxisId axis,
            Side side, const Offset& offset);

  Expr ghost(FieldId field) const;
  Expr fixed_node(FieldId field, const Fixing& fixing) const;

 private:
  using Equation = std::function<Expr(FieldId)>;

  Expr inward(FieldId field, int points) const;
  Expr ghost_or_trial(FieldId field) const;
  Expr free_ghost(FieldId field) const;
  bool determines_ghost(const EndCondition& part) const;
  Expr ghost_equation(FieldId field) const;
  Expr condition_at_ghost(Expr residual) const;
  Expr node_equation(FieldId field) const;
  Expr condition_at_node(Expr residual) const;
  std::vector<Fixing> fixings_at_node(FieldId field) const;
  Expr across_from(Expr formula, Offset point) const;
  Expr across_from_ghost(Expr formula) const;
  Expr solved(FieldId field, const Equation& equation, const Equation& guess, Expr is_needed) const;

  const Program& program_;
  const Ends& ends_;
  Differences& differences_;
  const AxisGeometry& axis_;
  Side side_;
  Offset offset_;
};

}  // namespace pdec
