// Folds the boundary conditions into a stencil.
//
// Only unknowns are stored, and whatever lies beyond them reads as zero. So the interior weights
// stay as they are, and each end adds terms that are switched on beside it: what its ghost is in
// terms of the points inside, or the value of its fixed node. One body then serves the whole grid.
#pragma once

#include <span>

#include "compiler/discretize/differences.h"
#include "compiler/discretize/ends.h"
#include "dsl/linear_form.h"

namespace pdec {

// Coefficients times grid values or their spectral derivatives, plus a source.
using Stencil = LinearForm;

// The axes along which it reaches to other points.
AxisSet coupled_axes(const Stencil& stencil);

bool is_spectral(const Stencil& stencil);

// Of its weights alone: its source may vary in any case.
bool weights_vary_in_time(const Stencil& stencil);

// `value`, but zero where the point at `offset` lies beyond an end of one of the `axes`.
Expr unless_ghost(Expr value, const Offset& offset, std::span<const AxisGeometry> axes);

enum class Points { Unknown, All };

class Closure {
 public:
  Closure(const Program& program, const Ends& ends)
      : program_(program), ends_(ends), differences_(ends.geometry) {}

  // Ghosts go first, since they may stand for fixed nodes. This reports at `span` a stencil that
  // reaches more than one point past an end.
  Stencil without_ghosts(const Stencil& open, const Span& span);
  Stencil with_fixed_values(const Stencil& stencil, Points points = Points::Unknown);

 private:
  // The ghost is near*(the outermost point) + far*(the next one) + data.
  struct Ghost {
    Expr near;
    Expr far;
    Expr data;
  };

  struct FixedEnd {
    AxisId axis;
    Side side;
  };

  Stencil eliminate_ghosts(const Stencil& open, const AxisGeometry& axis, const Span& span);
  bool reaches_ghost(const Term& term, const AxisGeometry& axis, const Span& span) const;
  Ghost ghost(const AxisGeometry& axis, Side side, const Offset& offset);
  Expr condition_at(Expr formula, const AxisGeometry& axis, Side side, const Offset& offset);
  Expr fixed_value(Expr coefficient, const Offset& offset, Points points);
  std::vector<FixedEnd> fixed_ends_reached(const Offset& offset, Points points) const;

  const Program& program_;
  const Ends& ends_;
  Differences differences_;
};

}  // namespace pdec
