#include "compiler/discretize/equation.h"

#include <algorithm>

#include "compiler/discretize/upwind.h"
#include "dsl/fingerprint.h"
#include "dsl/linear_form.h"
#include "dsl/operator_numbers.h"

namespace pdec {
namespace {

constexpr int highest_time_order = 2;

// The terms of a linear `e` that hold the field under `order` time derivatives, without those.
Expr operator_of_order(Expr e, int order) {
  Expr sum;
  const LinearForm form = linear_form(e);
  for (const auto& [coefficient, atom] : form.terms()) {
    if (atom.is(Op::Field)) {
      if (order == 0) sum += coefficient * atom;
    } else if (atom.is(Op::TimeDerivative)) {
      if (order > 0) sum += coefficient * operator_of_order(atom.operand(0), order - 1);
    } else {
      sum += coefficient * with_operands(atom, {operator_of_order(atom.operand(0), order)});
    }
  }
  return sum;
}

int time_order_of(Expr e) {
  int order = 0;
  for (const Expr rate : find_all(e, Op::TimeDerivative)) {
    order = std::max(order, static_cast<int>(find_all(rate, Op::TimeDerivative).size()));
  }
  return order;
}

Expr without_rates(Expr e) {
  return replace(e, [](Expr part) {
    return part.is(Op::TimeDerivative) ? std::optional<Expr>(0) : std::nullopt;
  });
}

void check_rates(const Written& residual, const Program& program) {
  const std::string& time = program.time.value().name;
  const int order = time_order_of(residual.value);
  if (order == 0) {
    throw Error(residual.span, "this equation has no time derivative")
        .help("write it as 'd({}, {}) = ...'; a steady problem has no 'time' statement",
              program.field.name, time);
  }
  if (order > highest_time_order) {
    throw Error(residual.span, "an equation may be of first or second order in time");
  }
  for (const Expr rate : find_all(residual.value, Op::TimeDerivative)) {
    if (!rate.operand(0)->has_time) continue;
    throw Error(residual.span,
                "in '{}', what stands under the time derivative depends on {} itself",
                to_text(rate, program.names(), 60), time)
        .help("multiply it out by the product rule");
  }
  if (order == 1 && program.field.velocity) {
    throw Error(program.field.velocity->span,
                "an equation of first order in time takes no start velocity");
  }
}

// The factor of the field's own highest time derivative, or else that of the one term that has one.
Expr capacity_of(Expr residual, int order, const Program& program) {
  Expr own_rate = program.field_value();
  for (int count = 0; count < order; ++count) own_rate = make(Op::TimeDerivative, {own_rate});
  const LinearForm form = linear_form(residual);
  if (form.has(own_rate)) return form.coefficient(own_rate);
  std::vector<Term> leading = form.terms();
  std::erase_if(leading, [&](const Term& term) { return time_order_of(term.atom) != order; });
  return leading.size() == 1 ? leading.front().coefficient : 1;
}

Equation solve_steady(Expr residual) {
  const Expr without_upwind = replace(-residual, [](Expr part) -> std::optional<Expr> {
    if (!is_upwind(part)) return std::nullopt;
    if (part.is(Op::Derivative)) return 0;
    return make(Op::Divergence, part->operands,
                {.axis = part->axis, .difference = Difference::Flux});
  });
  return {.time_order = 0,
          .right_side = operator_number(NumberKind::Sign) * -residual,
          .sign_test = without_upwind};
}

}  // namespace

void require_linear(const Written& e, const Program& program) {
  const LinearForm form = linear_form(e.value);
  for (const auto& [coefficient, atom] : form.terms()) {
    if (is_stencil_operation(atom) || atom.is(Op::TimeDerivative)) {
      require_linear({atom.operand(0), e.span}, program);
    } else if (!atom.is(Op::Field)) {
      const std::string term = to_text(atom, program.names(), 60);
      throw not_supported(e.span, fmt::format("the nonlinear term '{}'", term));
    }
  }
}

Equation solve_equation(const Program& program) {
  const Written& written = program.field.equation.value();
  const auto& [residual, span] = written;
  require_linear(written, program);
  if (!program.time) return solve_steady(residual);
  check_rates(written, program);

  Equation equation{.time_order = time_order_of(residual)};
  const Expr capacity = capacity_of(residual, equation.time_order, program);
  if (is_identically_zero(capacity)) throw Error(span, "the time derivative cancels out");
  equation.capacity = capacity;
  equation.right_side = -without_rates(residual) / capacity;
  const Expr leading = operator_of_order(residual, equation.time_order);
  if (!is_identically_zero(leading - capacity * program.field_value())) {
    const auto divided = [&](Expr factor) {
      return is_identically_zero(factor - capacity) ? 1 : factor / capacity;
    };
    equation.mass = linear_form(leading).map(divided).to_expr();
  }
  if (equation.time_order == 2) {
    const Expr damping = operator_of_order(residual, 1);
    if (!damping.is_number(0)) equation.damping = damping / capacity;
  }
  return equation;
}

}  // namespace pdec
