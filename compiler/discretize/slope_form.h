// Terms such as d(c*d(u, y, backward), x, forward) have the energy c*u_x*u_y, with both slopes and
// c taken at one point. The rows show only sums of neighbouring points' coefficients, so this tells
// the energy bounds which point each share belongs to.
#pragma once

#include <vector>

#include "compiler/discretize/differences.h"

namespace pdec {

// Such terms' quadratic form in a point's differences to its neighbours, which are numbered
// 2*axis for the lower one and 2*axis + 1 for the upper. It is the lower triangle, row by row, or
// empty if `part` has no such terms.
std::vector<Expr> slope_form_of(Expr part, const Geometry& geometry);

}  // namespace pdec
