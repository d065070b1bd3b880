// Folds the boundary conditions into a stencil.
//
// Only unknowns are stored, and whatever lies beyond them reads as zero. So the interior weights
// stay as they are, and each end adds terms that are switched on beside it: what its ghost is in
// terms of the points inside, or the value of its fixed node. One body then serves the whole grid.
#pragma once

#include <map>
#include <span>

#include "compiler/discretize/differences.h"
#include "compiler/discretize/ends.h"
#include "dsl/linear_form.h"

namespace pdec {

// Coefficients times grid values or their spectral derivatives, plus a source. Until they are set
// apart, it may also have nonlinear terms.
using Stencil = LinearForm;

// The axes along which it reaches to other points.
AxisSet coupled_axes(const Stencil& stencil);

bool is_spectral(const Stencil& stencil);

bool weights_hold_iterates(const Stencil& stencil);
// Of its weights alone: its source may vary in any case.
bool weights_vary_in_time(const Stencil& stencil);

// `value`, but zero where the point at `offset` lies beyond an end of one of the `axes`.
Expr unless_ghost(Expr value, const Offset& offset, std::span<const AxisGeometry> axes);

class Closure {
 public:
  // `rows` says at which ends the expressions are not taken. This reports at `span` one that
  // reaches more than one point past an end.
  Closure(const Program& program, const Ends& ends, const Geometry& rows, Span span)
      : program_(program), ends_(ends), rows_(rows), span_(std::move(span)), differences_(rows) {}

  // Ghosts go first, since they may stand for fixed nodes.
  Stencil without_ghosts(const Stencil& open) { return without_ghosts(open, {}); }
  Stencil with_fixed_values(const Stencil& stencil);

  // Both, for each grid value by itself, which leaves the arithmetic as it is written.
  Expr closed(Expr open);

 private:
  // What is known where an expression stands.
  struct Context {
    std::size_t first_axis = 0;  // along earlier ones, no value is a ghost
    Expr is_used = 1;            // where it is not, a value may lie far beyond an end
  };

  Stencil without_ghosts(const Stencil& open, const Context& context);
  const Stencil& operation_without_ghosts(Expr operation, const Context& context);
  Expr values_without_ghosts(Expr open, const Context& context);
  Expr values_with_fixed_values(Expr e);
  Stencil eliminate_ghosts(const Stencil& open, const AxisGeometry& axis, const Context& context);
  bool reaches_ghost(const Term& term, const AxisGeometry& axis, const Context& context) const;
  Stencil fixed_value(const Term& term);
  Expr value_given_by(const Fixing& fixing, FieldId field, const Offset& offset);

  const Program& program_;
  const Ends& ends_;
  const Geometry& rows_;
  Span span_;
  Differences differences_;
  ExprMap<std::map<std::size_t, ExprMap<Stencil>>> operations_;  // by their Context
};

}  // namespace pdec
