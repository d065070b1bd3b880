#include "compiler/discretize/equation.h"

#include <algorithm>

#include "compiler/discretize/upwind.h"
#include "dsl/calculus.h"
#include "dsl/fingerprint.h"
#include "dsl/linear_form.h"
#include "dsl/operator_numbers.h"

namespace pdec {
namespace {

constexpr int highest_time_order = 2;

bool is_rate(Expr e) { return e.is(Op::TimeDerivative); }

Expr without_rates(Expr e) {
  return replace(e,
                 [](Expr part) { return is_rate(part) ? std::optional<Expr>(0) : std::nullopt; });
}

class EquationSolver {
 public:
  EquationSolver(const Program& program, FieldId field)
      : program_(program),
        field_(field),
        residual_(program.fields[field].equation.value().value),
        span_(program.fields[field].equation.value().span) {}

  Equation solve() const {
    if (!program_.time) return solve_steady();
    check_rates();
    Equation equation{.time_order = residual_->time_order};
    equation.capacity = capacity_of(equation.time_order);
    if (is_identically_zero(equation.capacity))
      throw Error(span_, "the time derivative cancels out");
    equation.right_side = -without_rates(residual_) / equation.capacity;

    const Expr leading = rate_operator(equation.time_order, equation.capacity);
    if (!is_identically_zero(leading - program_.field_value(field_))) equation.mass = leading;
    if (equation.time_order == 2) {
      const Expr damping = rate_operator(1, equation.capacity);
      if (!damping.is_number(0)) equation.damping = damping;
    }
    return equation;
  }

 private:
  std::string text_of(Expr e) const { return to_text(e, program_.names(), 60); }

  // What stands under `order` time derivatives in `e`.
  Expr under_rates(Expr e, int order) const {
    if (order == 0) return linear_form(without_rates(e)).without_constant().to_expr();
    Expr sum;
    const LinearForm rates = linear_form_in(e, is_rate);
    for (const auto& [coefficient, atom] : rates.terms()) {
      if (!is_rate(atom) && !is_stencil_operation(atom)) {
        throw Error(span_, "an equation must be linear in time derivatives, but this holds '{}'",
                    text_of(atom));
      }
      const Expr inner = under_rates(atom.operand(0), is_rate(atom) ? order - 1 : order);
      if (inner.is_number(0)) continue;
      sum += coefficient * (is_rate(atom) ? inner : with_operands(atom, {inner}));
    }
    return sum;
  }

  // The operator that acts on the time derivative of this order.
  Expr rate_operator(int order, Expr capacity) const {
    Expr sum;
    const LinearForm rates = linear_form_in(residual_, is_rate);
    for (const auto& [factor, atom] : rates.terms()) {
      const Expr inner = under_rates(atom, order);
      if (inner.is_number(0)) continue;
      sum += (is_identically_zero(factor - capacity) ? 1 : factor / capacity) * inner;
    }
    if (!sum->is_nonlinear) return linear_form(sum).to_expr();
    throw Error(span_, "{} must be linear, but is '{}'",
                order == residual_->time_order ? "a mass operator" : "damping", text_of(sum))
        .help(
            "only the factor of the highest time derivative may hold a field, as in "
            "2*{0}*d({0}, {1}) for d({0}^2, {1})",
            program_.fields[field_].name, program_.time.value().name);
  }

  void check_rates() const {
    const Field& field = program_.fields[field_];
    const std::string& time = program_.time.value().name;
    const int order = residual_->time_order;
    if (order == 0) {
      throw Error(span_, "this equation has no time derivative")
          .help("write it as 'd({}, {}) = ...'; a steady problem has no 'time' statement",
                field.name, time);
    }
    if (order > highest_time_order) {
      throw Error(span_, "an equation may be of first or second order in time");
    }
    for (const Expr rate : find_all(residual_, Op::TimeDerivative)) {
      if (!rate.operand(0)->has_time) continue;
      throw Error(span_, "in '{}', what stands under the time derivative depends on {} itself",
                  text_of(rate), time)
          .help("multiply it out by the product rule");
    }
    if (order == 1 && field.velocity) {
      throw Error(field.velocity->span,
                  "an equation of first order in time takes no start velocity");
    }
  }

  // The factor of the field's own highest time derivative, or else that of the one term that has
  // one.
  Expr capacity_of(int order) const {
    Expr own_rate = program_.field_value(field_);
    for (int count = 0; count < order; ++count) own_rate = make(Op::TimeDerivative, {own_rate});
    const LinearForm rates = linear_form_in(residual_, is_rate);
    if (rates.has(own_rate)) return rates.coefficient(own_rate);
    std::vector<Term> leading = rates.terms();
    std::erase_if(leading, [&](const Term& term) { return term.atom->time_order != order; });
    return leading.size() == 1 ? leading.front().coefficient : 1;
  }

  Equation solve_steady() const {
    Replacer without_upwind([&](Expr part) -> std::optional<Expr> {
      if (!is_upwind(part)) return std::nullopt;
      if (part.is(Op::Derivative)) return 0;
      return make(Op::Divergence, {without_upwind(part.operand(0))},
                  {.axis = part->axis, .difference = Difference::Flux});
    });
    return {.time_order = 0,
            .right_side = sign_of_equation(field_) * -residual_,
            .sign_test = without_upwind(-residual_)};
  }

  const Program& program_;
  FieldId field_;
  Expr residual_;
  Span span_;
};

}  // namespace

PerField<Equation> solve_equations(const Program& program) {
  PerField<Equation> equations;
  for (const FieldId field : program.all_fields()) {
    equations.push_back(EquationSolver(program, field).solve());
    if (equations.back().time_order == equations.front().time_order) continue;
    const bool is_second = equations.back().time_order == 2;
    throw Error(program.fields[field].equation.value().span,
                "this equation is of {} order in time, but that of '{}' is not",
                is_second ? "second" : "first", program.fields.front().name)
        .help("write one of second order as two of first order, with a field for its velocity");
  }
  return equations;
}

}  // namespace pdec
