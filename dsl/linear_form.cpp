#include "dsl/linear_form.h"

#include <algorithm>

#include "dsl/fingerprint.h"

namespace pdec {
namespace {

class Collector {
 public:
  Collector(Branches branches, std::function<bool(Expr)> is_variable)
      : branches_(branches), is_variable_(std::move(is_variable)) {}

  const LinearForm& collect(Expr e) {
    if (const auto found = done_.find(e); found != done_.end()) return found->second;
    LinearForm form = varies(e) ? take_apart(e) : LinearForm(e);
    return done_.emplace(e, std::move(form)).first->second;
  }

 private:
  bool varies(Expr e) {
    if (!is_variable_) return e->has_field;
    if (!e->has_state()) return false;
    if (const auto found = varies_.find(e); found != varies_.end()) return found->second;
    const bool result =
        is_variable_(e) || std::ranges::any_of(e->operands, [&](Expr x) { return varies(x); });
    varies_.emplace(e, result);
    return result;
  }

  bool is_linear(Expr e) {
    return std::ranges::none_of(collect(e).terms(),
                                [](const Term& term) { return term.atom->is_nonlinear; });
  }

  LinearForm take_apart(Expr e) {
    switch (e->op) {
      case Op::Add: return combine(e, 1);
      case Op::Subtract: return combine(e, -1);
      case Op::Negate: return through(e, 0);
      case Op::Multiply:
        if (!varies(e.operand(0))) return through(e, 1);
        [[fallthrough]];
      case Op::Divide:
        if (!varies(e.operand(1))) return through(e, 0);
        break;
      case Op::Where:
        if (is_linear(e.operand(1))) return through(e, 1);
        break;
      case Op::If:
        if (branches_ == Branches::Keep || varies(e.operand(0))) break;
        if (is_linear(e.operand(1)) && is_linear(e.operand(2))) return open_branches(e);
        break;
      default: break;
    }
    return LinearForm::of_atom(e);
  }

  LinearForm combine(Expr e, double sign) {
    LinearForm sum = collect(e.operand(0));
    sum.add(sign, collect(e.operand(1)));
    return sum;
  }

  // For an operation that is linear in this operand.
  LinearForm through(Expr e, std::size_t position) {
    return collect(e.operand(position)).map([&](Expr coefficient) {
      std::vector<Expr> operands = e->operands;
      operands[position] = coefficient;
      return with_operands(e, std::move(operands));
    });
  }

  LinearForm open_branches(Expr e) {
    const Expr condition = e.operand(0);
    LinearForm both = collect(e.operand(1)).map([&](Expr c) { return choose(condition, c, 0); });
    both.add(1, collect(e.operand(2)).map([&](Expr c) { return choose(condition, 0, c); }));
    return both;
  }

  Branches branches_;
  std::function<bool(Expr)> is_variable_;  // none: the fields are
  ExprMap<bool> varies_;
  ExprMap<LinearForm> done_;
};

}  // namespace

LinearForm LinearForm::of_atom(Expr atom) {
  LinearForm form;
  form.add(1, atom);
  return form;
}

Expr LinearForm::coefficient(Expr atom) const {
  const auto found = positions_.find(atom);
  return found == positions_.end() ? 0 : terms_[found->second].coefficient;
}

void LinearForm::add(Expr coefficient, Expr atom) {
  const auto [entry, is_new] = positions_.emplace(atom, terms_.size());
  if (is_new) {
    terms_.push_back({coefficient, atom});
  } else {
    terms_[entry->second].coefficient += coefficient;
  }
}

void LinearForm::add(Expr factor, const LinearForm& other) {
  for (const auto& [coefficient, atom] : other.terms_) add(factor * coefficient, atom);
  // An infinite factor must not make a constant out of none.
  if (!other.constant_.is_number(0)) constant_ += factor * other.constant_;
}

LinearForm LinearForm::map(const std::function<Expr(Expr)>& change) const {
  LinearForm changed = *this;
  for (Term& term : changed.terms_) term.coefficient = change(term.coefficient);
  if (!constant_.is_number(0)) changed.constant_ = change(constant_);
  return changed;
}

LinearForm LinearForm::without(Expr atom) const {
  LinearForm rest(constant_);
  for (const Term& term : terms_) {
    if (term.atom != atom) rest.add(term.coefficient, term.atom);
  }
  return rest;
}

LinearForm LinearForm::without_constant() const {
  LinearForm rest = *this;
  rest.constant_ = 0;
  return rest;
}

LinearForm LinearForm::pruned() const {
  LinearForm rest(is_identically_zero(constant_) ? 0 : constant_);
  for (const auto& [coefficient, atom] : terms_) {
    if (!is_identically_zero(coefficient)) rest.add(coefficient, atom);
  }
  return rest;
}

Expr LinearForm::to_expr() const {
  std::vector<Expr> summands;
  summands.reserve(terms_.size());
  for (const auto& [coefficient, atom] : terms_) summands.push_back(coefficient * atom);
  return add_up(summands) + constant_;
}

LinearForm linear_form(Expr e, Branches branches) { return Collector(branches, {}).collect(e); }

LinearForm linear_form_in(Expr e, const std::function<bool(Expr)>& is_variable) {
  return Collector(Branches::Open, is_variable).collect(e);
}

std::pair<LinearForm, LinearForm> partition(const LinearForm& form,
                                            const std::function<bool(const Term&)>& test) {
  std::pair parts{LinearForm(), LinearForm(form.constant())};
  for (const Term& term : form.terms()) {
    (test(term) ? parts.first : parts.second).add(term.coefficient, term.atom);
  }
  return parts;
}

}  // namespace pdec
