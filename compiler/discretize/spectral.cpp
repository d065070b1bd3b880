#include "compiler/discretize/spectral.h"

namespace pdec {
namespace {

Expr differentiated(Expr e, Offset orders, AxisSet domain) {
  if (e.is(Op::Spectral)) {
    for (int axis = 0; axis < max_axes; ++axis) orders[axis] += e->offset[axis];
    e = e.operand(0);
  }
  return make(Op::Spectral, {e}, {.domain = domain, .offset = orders});
}

}  // namespace

LinearForm spectral_derivative(const LinearForm& values, const Offset& orders, AxisSet domain) {
  const AxisSet axes = axes_of(orders);
  const Expr source = values.constant();
  LinearForm result(source.is_number(0) ? 0 : differentiated(source, orders, domain));
  LinearForm varying;
  for (const auto& [coefficient, atom] : values.terms()) {
    if (coefficient->axes.meets(axes)) {
      varying.add(coefficient, atom);
    } else {
      result.add(coefficient, differentiated(atom, orders, domain));
    }
  }
  if (!varying.is_zero()) result.add(1, differentiated(varying.to_expr(), orders, domain));
  return result;
}

LinearForm with_coefficients_frozen(const LinearForm& stencil) {
  LinearForm frozen;
  for (const auto& [coefficient, atom] : stencil.terms()) {
    if (reach_of(atom)) {
      frozen.add(coefficient, atom);
      continue;
    }
    const LinearForm inner = with_coefficients_frozen(linear_form(atom.operand(0)));
    for (const auto& [weight, value] : inner.terms()) {
      frozen.add(coefficient * weight, differentiated(value, atom->offset, atom->domain));
    }
  }
  return frozen;
}

std::optional<Reach> reach_of(Expr atom) {
  if (atom.is(Op::GridValue)) return Reach{FieldId(atom->id), atom->offset};
  if (!atom.operand(0).is(Op::GridValue)) return std::nullopt;
  return Reach{FieldId(atom.operand(0)->id), atom.operand(0)->offset, atom->offset};
}

}  // namespace pdec
