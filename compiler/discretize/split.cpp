#include "compiler/discretize/split.h"

#include <map>

#include "compiler/discretize/upwind.h"
#include "dsl/diagnostic.h"
#include "dsl/fingerprint.h"
#include "dsl/linear_form.h"

namespace pdec {
namespace {

bool passes_terms_through(Expr atom) {
  return atom.is(Op::Derivative) || atom.is(Op::Divergence) || atom.is(Op::Shift);
}

void require_linear(Expr e, const Span& span, const Program& program) {
  const LinearForm form = linear_form(e);
  for (const auto& [coefficient, atom] : form.terms()) {
    if (passes_terms_through(atom)) {
      require_linear(atom.operand(0), span, program);
    } else if (!atom.is(Op::Field)) {
      const std::string term = to_text(atom, program.names(), 60);
      throw not_supported(span, fmt::format("the nonlinear term '{}'", term));
    }
  }
}

// capacity*d(u, t) = rest
struct SolvedEquation {
  Expr capacity;
  Expr rest;
};

SolvedEquation solve_for_rate(const Program& program) {
  const auto& [residual, span] = program.field.equation.value();
  const Expr rate = make(Op::TimeDerivative, {program.field_value()});
  const std::vector<Expr> rates = find_all(residual, Op::TimeDerivative);
  if (rates.empty()) {
    throw Error(span, "this equation has no time derivative")
        .help("write it as 'd({}, {}) = ...'", program.field.name, program.time.name);
  }
  for (const Expr other : rates) {
    if (other.operand(0) == rate) throw not_supported(span, "equations of second order in time");
    if (other != rate) throw not_supported(span, "a mass operator under the time derivative");
  }
  const LinearForm form = linear_form(residual);
  const Expr capacity = form.coefficient(rate);
  for (const Term& term : form.terms()) {
    if (term.atom == rate || !contains(term.atom, Op::TimeDerivative)) continue;
    throw not_supported(span, fmt::format("the time derivative inside '{}'",
                                          to_text(term.atom, program.names(), 60)));
  }
  if (is_identically_zero(capacity)) throw Error(span, "the time derivative cancels out");
  return {capacity, -substitute(residual, rate, 0)};
}

// Where the sign of a constant is known, |c| is c or -c, and then a part that is also a term of the
// equation cancels in F[0] by algebra alone.
Expr size_of(Expr capacity, const Program& program) {
  const std::optional<double> value = evaluate(capacity, program.known);
  if (!value) return call(Function::Abs, capacity);
  return *value < 0 ? -capacity : capacity;
}

// The sum of the terms that run along each set of axes.
using TermGroups = std::map<AxisSet, Expr>;

TermGroups group_terms(Expr e) {
  const LinearForm form = linear_form(e, Branches::Keep);
  TermGroups groups;
  if (!form.constant().is_number(0)) groups[AxisSet()] = form.constant();
  for (const auto& [coefficient, atom] : form.terms()) {
    if (!passes_terms_through(atom)) {
      groups[atom->derivative_axes] += coefficient * atom;
      continue;
    }
    for (const auto& [axes, inner] : group_terms(atom.operand(0))) {
      std::vector<Expr> operands = atom->operands;
      operands[0] = inner;
      const Expr piece = with_operands(atom, std::move(operands));
      groups[piece->derivative_axes] += coefficient * piece;
    }
  }
  return groups;
}

std::vector<Expr> default_parts(Expr right_side) {
  std::vector<Expr> parts(1);
  Expr plain;
  for (const auto& [axes, terms] : group_terms(right_side)) {
    if (axes.empty()) plain = terms;
    if (axes.size() == 1) parts.push_back(terms);  // sets of one axis sort as their axes do
    if (axes.size() > 1) parts[0] += terms;
  }
  if (parts.size() == 1) parts.emplace_back(0);

  const LinearForm reaction = linear_form(plain);
  const auto count = static_cast<double>(parts.size() - 1);
  for (const auto& [coefficient, field] : reaction.terms()) {
    for (std::size_t part = 1; part < parts.size(); ++part)
      parts[part] += coefficient / count * field;
  }
  parts[1] += reaction.constant();
  return parts;
}

}  // namespace

Splitting split_equation(const Program& program) {
  const Span& span = program.field.equation.value().span;
  const auto [capacity, rest] = solve_for_rate(program);
  require_linear(rest, span, program);
  Splitting splitting{.right_side = rest / capacity};
  const Expr whole = with_upwind_signs({splitting.right_side, span}, splitting.right_side, program);
  if (program.split.empty()) {
    for (const Expr part : default_parts(whole)) splitting.parts.push_back({part, span});
    return splitting;
  }
  splitting.parts.push_back({whole, span});
  for (const Written& part : program.split) {
    if (contains(part.value, Op::TimeDerivative)) {
      throw Error(part.span, "a part cannot hold the time derivative");
    }
    require_linear(part.value, part.span, program);
    const Written scaled{part.value / size_of(capacity, program), part.span};
    const Expr value = with_upwind_signs(scaled, splitting.right_side, program);
    splitting.parts.push_back({value, part.span});
    splitting.parts[0].value = splitting.parts[0].value - value;
  }
  splitting.parts[0].value = linear_form(splitting.parts[0].value).pruned().to_expr();
  return splitting;
}

}  // namespace pdec
