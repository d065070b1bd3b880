#include "compiler/discretize/linearize.h"

#include <algorithm>
#include <span>

#include "compiler/discretize/spectral.h"
#include "dsl/calculus.h"

namespace pdec {
namespace {

Stencil linearized_atom(Expr atom) {
  Stencil weights;
  for (const Expr value : find_all(atom, Op::GridValue)) {
    weights.add(at_iterate(partial_derivative(atom, value)), value);
  }
  for (const Expr slope : find_all(atom, Op::Spectral)) {
    const Stencil inner = linearized(linear_form(slope.operand(0)));
    weights.add(at_iterate(partial_derivative(atom, slope)),
                spectral_derivative(inner, slope->attributes()));
  }
  return weights;
}

class Freezer {
 public:
  Expr freeze(Expr written) { return rewrite_(written); }

 private:
  static Expr frozen(Expr e) { return make(Op::Frozen, {e}); }

  // Nothing for an operation that is linear in its operands, into which the rewriting goes on.
  std::optional<Expr> rule(Expr e) {
    if (!e->is_nonlinear) return e;
    if (is_stencil_operation(e)) {
      std::vector<Expr> operands = e->operands;
      operands[0] = freeze(operands[0]);
      for (Expr& sign : std::span(operands).subspan(1)) sign = frozen(sign);
      return with_operands(e, std::move(operands));
    }
    switch (e->op) {
      case Op::Add:
      case Op::Subtract:
      case Op::Negate: return std::nullopt;
      case Op::Multiply: return product(e);
      case Op::Divide:
        if (!e.operand(1)->has_field) return std::nullopt;
        return order_of(e.operand(0)) > 0 ? freeze(e.operand(0)) / frozen(e.operand(1)) : frozen(e);
      case Op::If:
        if (!e.operand(0)->has_field) return std::nullopt;
        break;
      default: break;
    }
    return frozen(e);
  }

  std::optional<Expr> product(Expr e) {
    const Expr first = e.operand(0);
    const Expr second = e.operand(1);
    if (!first->has_field || !second->has_field) return std::nullopt;
    if (order_of(e) == 0) return frozen(e);
    return order_of(first) > order_of(second) ? freeze(first) * frozen(second)
                                              : frozen(first) * freeze(second);
  }

  // Of its highest derivative, along all axes together.
  int order_of(Expr e) {
    if (!e->has_field) return 0;
    if (const auto found = orders_.find(e); found != orders_.end()) return found->second;
    int order = 0;
    if (e.is(Op::Derivative) || e.is(Op::Divergence)) {
      order = order_of(e.operand(0)) + (e->difference == Difference::SecondCentral4 ? 2 : 1);
    } else {
      for (const Expr operand : e->operands) order = std::max(order, order_of(operand));
    }
    return orders_[e] = order;
  }

  Replacer rewrite_{[this](Expr part) { return rule(part); }};
  ExprMap<int> orders_;
};

}  // namespace

Expr at_iterate(Expr discrete) {
  Replacer rewrite([&](Expr part) -> std::optional<Expr> {
    if (!part->has_field) return part;
    if (part.is(Op::Frozen)) return rewrite(part.operand(0));
    if (part.is(Op::GridValue)) return make(Op::Iterate, {}, part->attributes());
    return std::nullopt;
  });
  return rewrite(discrete);
}

Stencil linearized(const Stencil& stencil) {
  Stencil weights;
  for (const auto& [coefficient, atom] : stencil.terms()) {
    weights.add(coefficient, atom->is_nonlinear ? linearized_atom(atom) : Stencil::of_atom(atom));
  }
  return weights.without_constant().pruned();
}

std::optional<Expr> remainder_of(const Stencil& stencil) {
  const LinearForm form = linear_form(replace(stencil.to_expr(), [](Expr part) {
    return part.is(Op::Frozen) ? std::optional(at_iterate(part)) : std::nullopt;
  }));
  const auto is_value = [](const Term& term) { return term.atom.is(Op::GridValue); };
  return std::ranges::all_of(form.terms(), is_value) ? std::optional(form.constant())
                                                     : std::nullopt;
}

Expr with_picard_frozen(Expr written) { return Freezer().freeze(written); }

}  // namespace pdec
