#include "compiler/discretize/split.h"

#include <map>
#include <span>

#include "compiler/discretize/upwind.h"
#include "dsl/diagnostic.h"
#include "dsl/fingerprint.h"
#include "dsl/linear_form.h"

namespace pdec {
namespace {

// Where the sign of a constant is known, |c| is c or -c, and then a part that is also a term of the
// equation cancels in F[0] by algebra alone.
Expr size_of(Expr capacity, Decider decider, const Span& span) {
  const std::optional<bool> is_negative =
      decider.test(less(capacity, 0), span, "the sign of the time derivative's factor");
  if (!is_negative) return call(Function::Abs, capacity);
  return *is_negative ? -capacity : capacity;
}

// The sum of the terms that run along each set of axes.
using TermGroups = std::map<AxisSet, Expr>;

class Grouping {
 public:
  const TermGroups& of(Expr e) {
    if (const auto found = done_.find(e); found != done_.end()) return found->second;
    const LinearForm form = linear_form(e, Branches::Keep);
    TermGroups groups;
    if (!form.constant().is_number(0)) groups[AxisSet()] = form.constant();
    for (const auto& [coefficient, atom] : form.terms()) {
      for (const Expr piece : multiplied_out(atom)) {
        groups[piece->derivative_axes] += coefficient * piece;
      }
    }
    return done_.emplace(e, std::move(groups)).first->second;
  }

 private:
  std::vector<Expr> multiplied_out(Expr atom) {
    const bool is_product = atom.is(Op::Multiply);
    const bool opens = is_product || atom.is(Op::Divide) || is_stencil_operation(atom);
    if (!opens || atom->derivative_axes.empty()) return {atom};
    std::vector<Expr> pieces;
    for (const auto& [axes, first] : of(atom.operand(0))) {
      std::vector<Expr> operands = atom->operands;
      operands[0] = first;
      if (!is_product) {
        pieces.push_back(with_operands(atom, std::move(operands)));
        continue;
      }
      for (const auto& [other_axes, second] : of(atom.operand(1))) pieces.push_back(first * second);
    }
    return pieces;
  }

  ExprMap<TermGroups> done_;
};

// Terms without derivatives are implicit only as `c*u + f`, with the equation's own field.
void share_plain_terms(Expr plain, Expr own_field, std::vector<Part>& parts) {
  const FieldId field(own_field->id);
  const LinearForm reaction = linear_form(plain);
  if (!reaction.without(own_field).terms().empty()) {
    parts[0].values[field] += plain;
    return;
  }
  const auto count = static_cast<double>(parts.size() - 1);
  for (const auto& [coefficient, value] : reaction.terms()) {
    for (Part& part : std::span(parts).subspan(1))
      part.values[field] += coefficient / count * value;
  }
  parts[1].values[field] += reaction.constant();
}

std::vector<Part> default_parts(const Part& whole, const Program& program) {
  const Part empty{PerField<Expr>(whole.values.size()), whole.span};
  std::vector<Part> parts = {empty};
  std::map<AxisSet, Part> by_axis;  // sets of one axis sort as their axes do
  PerField<Expr> plain = empty.values;
  Grouping grouping;
  for (const FieldId field : program.all_fields()) {
    for (const auto& [axes, terms] : grouping.of(whole.values[field])) {
      if (axes.empty()) plain[field] = terms;
      if (axes.size() == 1) by_axis.emplace(axes, empty).first->second.values[field] = terms;
      if (axes.size() > 1) parts[0].values[field] += terms;
    }
  }
  for (const auto& [axis, part] : by_axis) parts.push_back(part);
  if (by_axis.empty()) parts.push_back(empty);
  for (const FieldId field : program.all_fields()) {
    share_plain_terms(plain[field], program.field_value(field), parts);
  }
  return parts;
}

Part scaled_part(const Part& written, const PerField<Equation>& equations, const Program& program,
                 Decider decider) {
  Part part = written;
  for (const FieldId field : program.all_fields()) {
    Expr& value = part.values[field];
    if (contains(value, Op::TimeDerivative)) {
      throw Error(part.span, "a part cannot hold the time derivative");
    }
    value = value / size_of(equations[field].capacity, decider, part.span);
    value = with_upwind_signs({value, part.span},
                              {{field, equations[field].right_side}, {field, value}}, program);
  }
  return part;
}

// Nonlinear terms may cancel although they are not written alike.
Expr without_cancelling_terms(Expr e) {
  auto [nonlinear, rest] =
      partition(linear_form(e).pruned(), [](const Term& term) { return term.atom->is_nonlinear; });
  if (!is_identically_zero(nonlinear.to_expr())) rest.add(1, nonlinear);
  return is_identically_zero(rest.to_expr()) ? 0 : rest.to_expr();
}

}  // namespace

Part whole_right_side(const PerField<Equation>& equations, const Program& program) {
  Part whole;
  for (const FieldId field : program.all_fields()) {
    const Written written{equations[field].right_side, program.fields[field].equation.value().span};
    whole.values.push_back(with_upwind_signs(written, {{field, written.value}}, program));
  }
  return whole;
}

std::vector<Part> split_equations(const PerField<Equation>& equations, const Program& program,
                                  Decider decider) {
  Part rest = whole_right_side(equations, program);
  if (program.split.empty()) return default_parts(rest, program);
  std::vector<Part> parts(1);
  for (const Part& written : program.split) {
    parts.push_back(scaled_part(written, equations, program, decider));
    for (const FieldId field : program.all_fields()) {
      rest.values[field] = rest.values[field] - parts.back().values[field];
    }
  }
  for (Expr& value : rest.values) value = without_cancelling_terms(value);
  parts[0] = std::move(rest);
  return parts;
}

}  // namespace pdec
