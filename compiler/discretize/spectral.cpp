#include "compiler/discretize/spectral.h"

namespace pdec {
namespace {

Expr differentiated(Expr e, Attributes derivative) {
  if (e.is(Op::Spectral)) {
    for (const AxisId axis : axes_of(e->offset).list()) {
      derivative.offset[axis] += e->offset[axis];
      if (e->masks[axis] != Mask{}) derivative.masks[axis] = e->masks[axis];
    }
    e = e.operand(0);
  }
  return make(Op::Spectral, {e}, derivative);
}

// A half of a matrix is about half as large, and its diagonal is small beside it.
double share_kept(const PerAxis<Mask>& masks) {
  double share = 1;
  for (const Mask& mask : masks) {
    if (mask.entries == Mask::Entries::Below) share /= 2;
    if (mask.entries == Mask::Entries::Diagonal) share = 0;
  }
  return share;
}

}  // namespace

LinearForm spectral_derivative(const LinearForm& values, const Attributes& derivative) {
  const AxisSet axes = axes_of(derivative.offset);
  const Expr source = values.constant();
  LinearForm result(source.is_number(0) ? 0 : differentiated(source, derivative));
  LinearForm varying;
  for (const auto& [coefficient, atom] : values.terms()) {
    if (coefficient->axes.meets(axes)) {
      varying.add(coefficient, atom);
    } else {
      result.add(coefficient, differentiated(atom, derivative));
    }
  }
  if (!varying.is_zero()) result.add(1, differentiated(varying.to_expr(), derivative));
  return result;
}

LinearForm with_coefficients_frozen(const LinearForm& stencil) {
  LinearForm frozen;
  for (const auto& [coefficient, atom] : stencil.terms()) {
    if (reach_of(atom)) {
      frozen.add(coefficient, atom);
      continue;
    }
    const double share = share_kept(atom->masks);
    if (share == 0) continue;
    const Attributes whole{.domain = atom->domain, .offset = atom->offset};
    const LinearForm inner = with_coefficients_frozen(linear_form(atom.operand(0)));
    for (const auto& [weight, value] : inner.terms()) {
      frozen.add(coefficient * weight * share, differentiated(value, whole));
    }
  }
  return frozen;
}

std::optional<Reach> reach_of(Expr atom) {
  if (atom.is(Op::GridValue)) return Reach{FieldId(atom->id), atom->offset};
  if (!atom.operand(0).is(Op::GridValue) || atom->masks != PerAxis<Mask>{}) return std::nullopt;
  return Reach{FieldId(atom.operand(0)->id), atom.operand(0)->offset, atom->offset};
}

}  // namespace pdec
