// `lower` and `upper`: the halves of a stencil, by the numbers of the points that it couples.
#pragma once

#include "compiler/discretize/geometry.h"
#include "dsl/linear_form.h"

namespace pdec {

// The stencil must have no ghosts left, but still its fixed nodes.
LinearForm triangle_of(const LinearForm& stencil, Side side, const Geometry& geometry);

// `e` with each `lower(A)` and `upper(A)` as `A`.
Expr without_triangles(Expr e);

}  // namespace pdec
