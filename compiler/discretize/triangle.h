// `lower` and `upper`: the halves of a stencil, by the numbers of the points that it couples.
#pragma once

#include "compiler/discretize/geometry.h"
#include "dsl/linear_form.h"
#include "dsl/source.h"

namespace pdec {

// The stencil must have no ghosts left, but still its fixed nodes. Errors are reported at `span`.
LinearForm triangle_of(const LinearForm& stencil, Side side, const Geometry& geometry,
                       const Span& span);

// `e` with each `lower(A)` and `upper(A)` as `A`.
Expr without_triangles(Expr e);

}  // namespace pdec
