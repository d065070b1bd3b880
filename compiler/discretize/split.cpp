#include "compiler/discretize/split.h"

#include <map>

#include "compiler/discretize/upwind.h"
#include "dsl/diagnostic.h"
#include "dsl/linear_form.h"

namespace pdec {
namespace {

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
    if (!is_stencil_operation(atom)) {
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

std::vector<Written> split_equation(const Equation& equation, const Program& program) {
  const Span& span = program.field.equation.value().span;
  const Expr right_side = equation.right_side;
  const Expr whole = with_upwind_signs({right_side, span}, right_side, program);
  std::vector<Written> parts;
  if (program.split.empty()) {
    for (const Expr part : default_parts(whole)) parts.push_back({part, span});
    return parts;
  }
  parts.push_back({whole, span});
  for (const Written& part : program.split) {
    if (contains(part.value, Op::TimeDerivative)) {
      throw Error(part.span, "a part cannot hold the time derivative");
    }
    require_linear(part, program);
    const Written scaled{part.value / size_of(equation.capacity, program), part.span};
    const Expr value = with_upwind_signs(scaled, right_side, program);
    parts.push_back({value, part.span});
    parts[0].value = parts[0].value - value;
  }
  parts[0].value = linear_form(parts[0].value).pruned().to_expr();
  return parts;
}

}  // namespace pdec
