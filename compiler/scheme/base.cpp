#include "compiler/scheme/base.h"

#include <algorithm>

#include "compiler/scheme/step.h"
#include "dsl/fingerprint.h"

namespace pdec {
namespace {

// The smallest piece of `e` that has all its applications of this operator.
Expr enclosing(Expr e, int id) {
  const auto applies = [&](Expr piece) {
    return std::ranges::any_of(find_all(piece, Op::Apply), [&](Expr use) { return use->id == id; });
  };
  if (e.is(Op::Apply) || std::ranges::count_if(e->operands, applies) != 1) return e;
  return enclosing(*std::ranges::find_if(e->operands, applies), id);
}

}  // namespace

std::optional<Expr> find_base(const LinearForm& equation, Expr unknown) {
  std::vector<int> implicit_operators;
  for (const Term& term : equation.terms()) {
    if (term.atom.is(Op::Apply) && holds(term.atom, unknown)) {
      implicit_operators.push_back(term.atom->id);
    }
  }
  std::optional<Expr> base;
  for (const auto& [coefficient, atom] : equation.terms()) {
    if (!atom.is(Op::Apply) || holds(atom, unknown)) continue;
    if (std::ranges::count(implicit_operators, atom->id) == 0) continue;
    if (base && *base != atom.operand(1)) return std::nullopt;
    base = atom.operand(1);
  }
  return base;
}

// The weights come from within the bracket, since its factor, such as sigma*dt, may be zero.
std::optional<Expr> find_extrapolated_base(Expr residual, Expr unknown) {
  const std::vector<Expr> applications = find_all(residual, Op::Apply);
  const auto implicit =
      std::ranges::find_if(applications, [&](Expr use) { return use.operand(1) == unknown; });
  if (implicit == applications.end()) return std::nullopt;
  const LinearForm bracket = linear_form(enclosing(residual, (*implicit)->id));
  const Expr own_weight = bracket.coefficient(*implicit);
  if (!own_weight.is(Op::Number) || own_weight.is_number(0)) return std::nullopt;
  Expr base;
  Expr total;
  for (const auto& [weight, atom] : bracket.terms()) {
    if (!atom.is(Op::Apply) || atom->id != (*implicit)->id || holds(atom, unknown)) continue;
    base += -weight / own_weight * atom.operand(1);
    total += weight;
  }
  return is_identically_zero(total + own_weight) ? std::optional(base) : std::nullopt;
}

}  // namespace pdec
