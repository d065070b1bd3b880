#include "compiler/discretize/ends.h"

#include "dsl/calculus.h"
#include "dsl/diagnostic.h"
#include "dsl/linear_form.h"

namespace pdec {
namespace {

// In a condition a derivative is that of the solution, so d(c*u, x) follows the product rule.
Expr with_plain_slopes(Expr residual, AxisId axis) {
  return replace(residual, [&](Expr part) -> std::optional<Expr> {
    const bool is_slope =
        part.is(Op::Derivative) && part->axis == axis && part->difference == Difference::Central;
    if (!is_slope || contains(part, Op::Delta)) return std::nullopt;
    return differentiate(part.operand(0), coordinate(axis));
  });
}

// With the parameters as they are: `b*(1 + y)` vanishes if b is 0.
bool vanishes(Expr formula, const KnownValues& known) {
  const Expr with_numbers = replace(formula, [&](Expr part) -> std::optional<Expr> {
    return is_constant(part) ? evaluate(part, known) : std::nullopt;
  });
  return with_numbers.is_number(0);
}

Error unfit_term(Expr atom, AxisId axis, const Span& span, const Program& program) {
  const std::string term = to_text(atom, program.names(), 60);
  const bool is_linear = is_stencil_operation(atom) || atom.is(Op::TimeDerivative);
  if (!is_linear) return not_supported(span, fmt::format("the nonlinear term '{}'", term));
  return Error(span, "a condition at an end of '{0}' may hold {1} and d({1}, {0}), but not '{2}'",
               program.axes[axis].name, program.field.name, term)
      .help("d({}, normal) is the outward derivative at any end", program.field.name);
}

EndCondition read_condition(const Program& program, AxisId axis, Side side) {
  const std::optional<Condition>& given = program.field.conditions[axis][side];
  if (!given) return {};
  EndCondition end{
      .kind = EndCondition::Kind::Free, .statement = given->statement, .span = given->span};
  if (!given->residual) return end;

  const Expr value = program.field_value();
  const Expr slope = make(Op::Derivative, {value}, {.axis = axis});
  const LinearForm form = linear_form(with_plain_slopes(*given->residual, axis));
  for (const Term& term : form.terms()) {
    if (term.atom != value && term.atom != slope)
      throw unfit_term(term.atom, axis, end.span, program);
  }
  const auto at_end = [&](Expr formula) {
    const Expr there = substitute(formula, coordinate(axis), program.axes[axis].end(side));
    return vanishes(there, program.known) ? 0 : there;
  };
  end.kind = EndCondition::Kind::Linear;
  end.of_value = form.coefficient(value);
  end.of_slope = at_end(form.coefficient(slope));
  end.constant = form.constant();
  if (at_end(end.of_value).is_number(0) && end.of_slope.is_number(0)) {
    throw Error(end.span, "this condition says nothing about '{}' at {} = {}", program.field.name,
                program.axes[axis].name, end_name(side))
        .help("its coefficients are zero there; 'free' states that there is no condition");
  }
  for (Expr* formula : {&end.of_value, &end.constant}) {
    *formula = substitute(*formula, coordinate(axis), program.axes[axis].end(side));
  }
  return end;
}

EndKind kind_of(const Axis& axis, const EndCondition& end) {
  if (axis.periodic) return EndKind::Wrapped;
  const bool gives_value = end.kind == EndCondition::Kind::Linear && end.of_slope.is_number(0);
  return gives_value && axis.placement == Placement::Nodes ? EndKind::Fixed : EndKind::Ghost;
}

// A sine series is zero at both ends.
void check_spectral_end(const Program& program, const Axis& axis, Side side,
                        const EndCondition& end) {
  if (axis.spectral == Spectral::No || axis.periodic) return;
  if (kind_of(axis, end) == EndKind::Fixed && vanishes(end.constant, program.known)) return;
  throw Error(end.kind == EndCondition::Kind::Missing ? axis.span : end.span,
              "the spectral axis '{0}' needs {1} = 0 at {0} = {2}", axis.name, program.field.name,
              end_name(side))
      .help("a spectral axis is periodic, or carries a sine series between two zero values");
}

}  // namespace

Ends read_ends(const Program& program) {
  Ends ends;
  for (const AxisId id : program.all_axes().list()) {
    const Axis& axis = program.axes[id];
    const PerSide<EndCondition> conditions{read_condition(program, id, Side::Lower),
                                           read_condition(program, id, Side::Upper)};
    for (const Side side : both_sides) check_spectral_end(program, axis, side, conditions[side]);
    const PerSide<EndKind> kinds{kind_of(axis, conditions.lower), kind_of(axis, conditions.upper)};
    ends.geometry.emplace_back(axis, id, kinds);
    ends.conditions.push_back(conditions);
  }
  return ends;
}

}  // namespace pdec
