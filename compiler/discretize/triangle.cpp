#include "compiler/discretize/triangle.h"

#include <algorithm>
#include <ranges>

#include "dsl/diagnostic.h"

namespace pdec {
namespace {

// Of another point with this one, along one axis. Each is 1 or 0.
struct Comparison {
  Expr is_before;
  Expr is_level;
};

Comparison compare_along(const AxisGeometry& axis, int points) {
  if (points == 0) return {0, 1};
  if (!axis.is_periodic()) return {points < 0 ? 1 : 0, 0};
  const Expr there = axis.wrapped_index(points);
  return {less(there, axis.index()), equal(there, axis.index())};
}

// 1 if the point at `offset` has a lower number, 0 if a higher, and 1/2 if it is the point itself.
// The first axis along which they differ decides.
Expr lower_share(const Offset& offset, const Geometry& geometry) {
  Expr share = 0.5;
  for (const AxisGeometry& axis : std::views::reverse(geometry)) {
    const Comparison there = compare_along(axis, offset[axis.id()]);
    share = there.is_before + there.is_level * share;
  }
  return share;
}

// ---- Spectral derivatives, whose matrices are dense along their axes

// As a sum of terms that each differentiate a single grid value.
std::vector<Expr> taken_apart(Expr atom) {
  if (!atom.is(Op::Spectral)) return {atom};
  const LinearForm inner = linear_form(atom.operand(0));
  std::vector<Expr> terms;
  for (const auto& [coefficient, value] : inner.terms()) {
    for (const Expr single : taken_apart(value))
      terms.push_back(with_operands(atom, {coefficient * single}));
  }
  return terms;
}

// The one of a term's derivatives that runs along the axis. A half of a product of two dense
// matrices is no product of halves, nor could it be implicit.
std::optional<Expr> derivative_along(AxisId axis, Expr term, const Span& span) {
  std::vector<Expr> found = find_all(term, Op::Spectral);
  std::erase_if(found, [&](Expr derivative) { return derivative->offset[axis] == 0; });
  if (found.size() > 1) {
    throw Error(span,
                "'lower' and 'upper' allow no varying coefficient between two spectral derivatives "
                "along one axis")
        .help("multiply out by the product rule, as in c*d(u, x, x) + d(c, x)*d(u, x)");
  }
  return found.empty() ? std::nullopt : std::optional(found.front());
}

// An earlier mask, from a `lower` inside, leaves all of these entries or none.
Expr with_mask(Expr term, Expr derivative, AxisId axis, const Mask& mask) {
  Attributes masked = derivative->attributes();
  if (masked.masks[axis] != Mask{} && masked.masks[axis] != mask) return 0;
  masked.masks[axis] = mask;
  return substitute(term, derivative, make(Op::Spectral, derivative->operands, masked));
}

// As for a stencil, the first axis along which two points differ decides. `tied` has the couplings
// between points that have not differed so far.
Expr lower_half(Expr term, const Geometry& geometry, const Span& span) {
  if (term->is_nonlinear) return term / 2;
  const Offset offset = find_all(term, Op::GridValue).front()->offset;
  Expr half;
  Expr tied = term;
  for (const AxisGeometry& axis : geometry) {
    const AxisId id = axis.id();
    if (const std::optional<Expr> derivative = derivative_along(id, tied, span)) {
      const auto shift = static_cast<std::int16_t>(offset[id]);
      half += with_mask(tied, *derivative, id, {Mask::Entries::Below, shift});
      tied = with_mask(tied, *derivative, id, {Mask::Entries::Diagonal, shift});
    } else {
      const Comparison there = compare_along(axis, offset[id]);
      half += there.is_before * tied;
      tied = there.is_level * tied;
    }
  }
  return half + tied / 2;
}

// The upper half is what the lower one leaves, so that the two are seen to add up to the whole.
LinearForm spectral_triangle(Expr atom, Side side, const Geometry& geometry, const Span& span) {
  Expr lower;
  for (const Expr term : taken_apart(atom)) lower += lower_half(term, geometry, span);
  return linear_form(side == Side::Lower ? lower : atom - lower);
}

}  // namespace

LinearForm triangle_of(const LinearForm& stencil, Side side, const Geometry& geometry,
                       const Span& span) {
  LinearForm half(stencil.constant() / 2);
  for (const auto& [coefficient, value] : stencil.terms()) {
    if (value.is(Op::Spectral)) {
      half.add(coefficient, spectral_triangle(value, side, geometry, span));
      continue;
    }
    // Only a boundary condition can be nonlinear here, and it counts as its ghost's data.
    const Expr share = value->is_nonlinear ? 0.5 : lower_share(value->offset, geometry);
    half.add(coefficient * (side == Side::Lower ? share : 1 - share), value);
  }
  return half.pruned();
}

Expr without_triangles(Expr e) {
  Replacer rewrite([&](Expr part) {
    return part.is(Op::Triangle) ? std::optional(rewrite(part.operand(0))) : std::nullopt;
  });
  return rewrite(e);
}

}  // namespace pdec
