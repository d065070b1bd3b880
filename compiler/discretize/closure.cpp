#include "compiler/discretize/closure.h"

#include <algorithm>

#include "compiler/discretize/end_values.h"
#include "compiler/discretize/regions.h"
#include "compiler/discretize/spectral.h"
#include "compiler/discretize/triangle.h"
#include "dsl/diagnostic.h"
#include "dsl/fingerprint.h"

namespace pdec {
namespace {

// With the value taken at the end, all sources of one end are multiples of the same switch.
Expr source_on_end(Expr is_there, Expr value) { return where(is_there, pinned(value, is_there)); }

// The smallest pieces that can be closed by themselves.
bool is_value(Expr e) {
  return e.is(Op::GridValue) || e.is(Op::Triangle) || (e.is(Op::Spectral) && !e->is_nonlinear);
}

bool is_nonlinear(const Term& term) { return term.atom->is_nonlinear; }

// A nonlinear atom gets the switch too, since it need not be finite where that is off.
Stencil switched(Expr factor, const Stencil& form, const std::function<Expr(Expr)>& with_switch) {
  Stencil product(form.constant().is_number(0) ? 0 : with_switch(factor * form.constant()));
  for (const Term& term : form.terms()) {
    product.add(with_switch(factor * term.coefficient),
                linear_form(is_nonlinear(term) ? with_switch(term.atom) : term.atom));
  }
  return product;
}

}  // namespace

AxisSet coupled_axes(const Stencil& stencil) {
  AxisSet axes;
  for (const Term& term : stencil.terms()) {
    axes |= axes_of(term.atom->offset);
    if (term.atom.is(Op::Spectral)) axes |= coupled_axes(linear_form(term.atom.operand(0)));
  }
  return axes;
}

bool is_spectral(const Stencil& stencil) {
  return std::ranges::any_of(stencil.terms(),
                             [](const Term& term) { return term.atom.is(Op::Spectral); });
}

bool weights_hold_iterates(const Stencil& stencil) {
  return std::ranges::any_of(stencil.terms(), [](const Term& term) {
    return term.coefficient->has_iterate || term.atom->has_iterate;
  });
}

bool weights_vary_in_time(const Stencil& stencil) {
  return std::ranges::any_of(stencil.terms(), [](const Term& term) {
    return term.coefficient->has_time || term.atom->has_time;
  });
}

Expr unless_ghost(Expr value, const Offset& offset, std::span<const AxisGeometry> axes) {
  for (const AxisGeometry& axis : axes) {
    const int points = offset[axis.id()];
    for (int depth = 1; depth <= overhang(axis, points); ++depth) {
      value = where(is_false(axis.is_near_end(side_towards(points), points, -depth)), value);
    }
  }
  return value;
}

Expr Closure::closed(Expr open) {
  return values_with_fixed_values(values_without_ghosts(open, {}));
}

// ---- Ghosts

Stencil Closure::without_ghosts(const Stencil& open, const Context& context) {
  const Stencil pruned = open.pruned();
  Stencil plain(pruned.constant());
  Stencil others;
  for (const auto& [coefficient, atom] : pruned.terms()) {
    if (atom.is(Op::GridValue)) {
      plain.add(coefficient, atom);
    } else if (atom->is_nonlinear) {
      others.add(coefficient, linear_form(values_without_ghosts(atom, context)));
    } else {
      others.add(coefficient, operation_without_ghosts(atom, context));
    }
  }
  for (const AxisGeometry& axis : std::span(rows_).subspan(context.first_axis)) {
    plain = eliminate_ghosts(plain, axis, context);
  }
  if (others.is_zero()) return plain;
  plain.add(1, others);
  return plain.pruned();
}

// Of a triangle or a spectral derivative. Several may hold the same one.
const Stencil& Closure::operation_without_ghosts(Expr operation, const Context& context) {
  ExprMap<Stencil>& done = operations_[context.is_used][context.first_axis];
  if (const auto known = done.find(operation); known != done.end()) return known->second;
  const Stencil inner = without_ghosts(linear_form(operation.operand(0)), context);
  return done[operation] = operation.is(Op::Triangle)
                               ? triangle_of(inner, operation->side, rows_, span_)
                               : spectral_derivative(inner, operation->attributes());
}

Expr Closure::values_without_ghosts(Expr open, const Context& context) {
  return replace(open, [&](Expr part) -> std::optional<Expr> {
    if (!part->has_field) return part;
    if (is_value(part)) return without_ghosts(Stencil::of_atom(part), context).to_expr();
    if (!part.is(Op::Where)) return std::nullopt;
    const Context inner{context.first_axis, where(part.operand(0), context.is_used)};
    return where(part.operand(0), values_without_ghosts(part.operand(1), inner));
  });
}

// A formula that narrows near an end has weights that are switched off there.
bool Closure::reaches_ghost(const Term& term, const AxisGeometry& axis,
                            const Context& context) const {
  if (!term.atom.is(Op::GridValue)) return false;
  const int points = term.atom->offset[axis.id()];
  const Side side = side_towards(points);
  for (int depth = overhang(axis, points); depth > 0; --depth) {
    const Expr is_there = axis.is_near_end(side, points, -depth);
    if (is_identically_zero(pinned(context.is_used * term.coefficient, is_there))) continue;
    if (depth == 1) return true;
    throw Error(span_, "these differences reach more than one point past the end {} = {}",
                program_.axes[axis.id()].name, end_name(side))
        .help("so wide a stencil needs a periodic axis");
  }
  return false;
}

Stencil Closure::eliminate_ghosts(const Stencil& open, const AxisGeometry& axis,
                                  const Context& context) {
  Stencil closed = open;
  for (const Term& term : open.terms()) {
    if (!reaches_ghost(term, axis, context)) continue;
    const Offset& offset = term.atom->offset;
    const Side side = side_towards(offset[axis.id()]);
    const Expr is_ghost = axis.is_near_end(side, offset[axis.id()], -1);
    const EndValues end(program_, ends_, differences_, axis.id(), side, offset);
    const auto [inside, data] =
        partition(linear_form(end.ghost(FieldId(term.atom->id))), std::not_fn(is_nonlinear));
    for (const auto& [weight, value] : inside.terms()) {
      closed.add(where(is_ghost, term.coefficient * weight), value);
    }
    // A ghost along an earlier axis is accounted for.
    const auto with_switch = [&](Expr value) {
      return source_on_end(is_ghost,
                           unless_ghost(value, offset, std::span(rows_).first(axis.id())));
    };
    const Context later{axis.id() + 1U, context.is_used};
    closed.add(1, switched(term.coefficient, without_ghosts(data, later), with_switch));
  }
  return closed;
}

// ---- Fixed nodes

Stencil Closure::with_fixed_values(const Stencil& stencil) {
  Stencil closed;
  std::vector<Expr> sources;
  for (const Term& term : stencil.terms()) {
    const auto& [coefficient, atom] = term;
    if (atom->is_nonlinear) {
      closed.add(coefficient, linear_form(values_with_fixed_values(atom)));
      continue;
    }
    Stencil value;
    if (atom.is(Op::GridValue)) {
      value = fixed_value(term);
      closed.add(coefficient, atom);
    } else {
      const Stencil inner = with_fixed_values(linear_form(atom.operand(0)));
      value.add(coefficient, spectral_derivative(inner, atom->attributes()));
    }
    closed.add(1, value.without_constant());
    sources.push_back(value.constant());
  }
  closed.add(1, Stencil(stencil.constant() + add_up(sources)));
  return closed;
}

Expr Closure::values_with_fixed_values(Expr e) {
  return replace(e, [&](Expr part) -> std::optional<Expr> {
    if (!part->has_field) return part;
    if (!is_value(part)) return std::nullopt;
    return with_fixed_values(Stencil::of_atom(part)).to_expr();
  });
}

// What the term gains where its value is a fixed point.
Stencil Closure::fixed_value(const Term& term) {
  const Offset& offset = term.atom->offset;
  const FieldId field(term.atom->id);
  const std::vector<Fixing> reached = fixings_reached(ends_, rows_, field, offset);
  const auto is_on_end = [&](const Fixing& fixing) -> Expr {
    return fixing.end
               ? rows_[fixing.end->axis].is_near_end(fixing.end->side, offset[fixing.end->axis])
               : 1;
  };
  const auto is_in_part = [&](const Fixing& fixing) {
    return ends_.sampled(fixing.condition.where, fixing.end, offset);
  };
  Stencil sum;
  for (auto fixing = reached.begin(); fixing != reached.end(); ++fixing) {
    const auto with_switch = [&](Expr value) {
      value = where(is_in_part(*fixing), unless_ghost(value, offset, rows_));
      for (auto later = fixing + 1; later != reached.end(); ++later) {
        if (later->end && fixing->end && later->end->axis == fixing->end->axis) continue;
        value = where(is_false(is_on_end(*later) * is_in_part(*later)), value);
      }
      return source_on_end(is_on_end(*fixing), value);
    };
    sum.add(1, switched(term.coefficient, linear_form(value_given_by(*fixing, field, offset)),
                        with_switch));
  }
  return sum;
}

Expr Closure::value_given_by(const Fixing& fixing, FieldId field, const Offset& offset) {
  if (const std::optional<End>& end = fixing.end) {
    return EndValues(program_, ends_, differences_, end->axis, end->side, offset)
        .fixed_node(field, fixing);
  }
  return differences_.at(value_of_region(fixing.condition, program_.field_value(field)),
                         Location::of_point(offset));
}

}  // namespace pdec
