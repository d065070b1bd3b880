// Derivatives of the interpolating series, in the one form in which solvers can recognize them.
#pragma once

#include "dsl/linear_form.h"

namespace pdec {

// The Op::Spectral with these attributes of a discrete expression. A coefficient that is constant
// along its axes goes outside, and a derivative of a derivative becomes one. What holds no grid
// value is in the result's constant.
LinearForm spectral_derivative(const LinearForm& values, const Attributes& derivative);

// With each coefficient taken out of its derivative, and each mask left out. That is another
// operator, but of the same size and sign.
LinearForm with_coefficients_frozen(const LinearForm& stencil);

// A term of a matrix: a field at an offset from the point, then differentiated.
struct Reach {
  FieldId field;
  Offset offset{};
  Offset orders{};

  bool operator==(const Reach&) const = default;
};

// Nothing if a coefficient or a sum stands under the derivative, or if that has a mask.
std::optional<Reach> reach_of(Expr atom);

}  // namespace pdec
