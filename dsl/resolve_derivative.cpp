// d, div and laplace. A formula is differentiated exactly, here; a field or data keeps its
// derivative for the discretizer.
#include <algorithm>

#include "dsl/calculus.h"
#include "dsl/program_scope.h"

namespace pdec {
namespace {

using syntax::Form;

std::optional<Difference> difference_named(const syntax::Expression& word) {
  if (word.is_name("forward")) return Difference::Forward;
  if (word.is_name("backward")) return Difference::Backward;
  if (word.is_name("upwind")) return Difference::Upwind;
  if (word.is_name("upwind2")) return Difference::Upwind2;
  if (word.is_name("central4")) return Difference::Central4;
  return std::nullopt;
}

Expr exact_derivative(Expr e, Expr variable, const Span& span) {
  for (const Op op : {Op::Delta, Op::Measure, Op::Shift}) {
    for (const Expr part : find_all(e, op)) {
      const bool varies = variable.is(Op::Time) ? part->has_time || op == Op::Measure
                                                : part->axes.contains(variable->axis);
      if (varies) throw Error(span, "this has no exact derivative: it is defined on the grid only");
    }
  }
  return check_depth(differentiate(e, variable), span);
}

bool lives_on_grid(Expr e) { return e->has_field || e->has_data; }

// At the centre of a radius, e/r has the slope as its limit if e is zero there.
Expr exact_divergence(Expr e, AxisId axis, const Program& program, const Span& span) {
  const Expr r = coordinate(axis);
  const Expr slope = exact_derivative(e, r, span);
  const auto power = static_cast<double>(program.axes[axis].radial);
  return slope + power * choose(is_false(r) * is_false(e), slope, e / r);
}

Expr discrete_derivative(Expr e, AxisId axis, Difference difference) {
  return make(Op::Derivative, {e}, {.axis = axis, .difference = difference});
}

Expr first_derivative(Expr e, AxisId axis) {
  const bool is_flux = e->derivative_order[axis] > 0;
  return discrete_derivative(e, axis, is_flux ? Difference::Flux : Difference::Central);
}

Expr second_difference(Expr e, AxisId axis) {
  return discrete_derivative(first_derivative(e, axis), axis, Difference::Flux);
}

// The arguments of `d` after the first.
struct Directions {
  std::vector<Expr> variables;
  double sign = 1;
  std::optional<Difference> difference;
  std::optional<Expr> beta;
};

Directions read_directions(const CallSyntax& call, ProgramScope& scope, Resolver& resolver) {
  Directions directions;
  std::size_t end = call.size();
  if (const syntax::Expression& last = call[end - 1]; last.form == Form::Named) {
    if (last.name.text != "beta") {
      throw Error(last.name.span, "'d' has no argument '{}'", last.name.text)
          .suggest(last.name.text, {"beta"});
    }
    directions.beta = require_formula(resolver.resolve(last.children[0]), last.span, "beta").value;
    --end;
  } else if (end > 2) {
    directions.difference = difference_named(last);
    if (directions.difference) --end;
  }
  for (std::size_t index = 1; index < end; ++index) {
    const syntax::Expression& argument = call[index];
    if (const std::optional<End> here = scope.end(); here && argument.is_name("normal")) {
      directions.variables.push_back(coordinate(here->axis));
      directions.sign *= outward(here->side);
      continue;
    }
    if (argument.form == Form::Name && !resolver.is_local(argument.name.text) &&
        !scope.value(argument.name)) {
      throw resolver.unknown_name(argument.name)
          .suggest(argument.name.text, {"forward", "backward", "upwind", "upwind2", "central4"});
    }
    const Expr variable = resolver.resolve(argument);
    if (!variable.is(Op::Coordinate) && !variable.is(Op::Time)) {
      throw Error(argument.span, "'{}' is neither an axis nor the time", argument.span.text());
    }
    directions.variables.push_back(variable);
  }
  const std::vector<Expr>& variables = directions.variables;
  if (directions.difference == Difference::Central4 && variables.size() == 2 &&
      variables[0] == variables[1]) {
    directions.difference = Difference::SecondCentral4;
  }
  return directions;
}

void check_directions(const Directions& directions, const Span& span) {
  const std::vector<Expr>& variables = directions.variables;
  const bool is_spatial = std::ranges::none_of(variables, [](Expr e) { return e.is(Op::Time); });
  if (variables.empty()) throw Error(span, "'d' needs an axis, as in d(u, x)");
  const std::size_t order = directions.difference == Difference::SecondCentral4 ? 2 : 1;
  if (directions.difference && (variables.size() != order || !is_spatial)) {
    if (directions.difference == Difference::Central4 || order == 2) {
      throw Error(span, "central4 is for first and second derivatives along one axis");
    }
    throw Error(span,
                "forward, backward, upwind and upwind2 are for first derivatives along one axis");
  }
  if (directions.beta && (variables.size() != 2 || variables[0] == variables[1] || !is_spatial)) {
    throw Error(span, "beta is for a mixed derivative, as in d(u, x, y, beta = 1)");
  }
}

// However it is put together: laplace(laplace(u)) would need a second condition at each end.
Expr with_order_checked(Expr e, const Program& program, const Span& span) {
  for (const AxisId axis : program.all_axes().list()) {
    if (e->derivative_order[axis] <= 2 || program.axes[axis].periodic) continue;
    throw Error(span, "third and fourth derivatives need '{}' to be periodic",
                program.axes[axis].name);
  }
  return e;
}

Expr repeated_derivative(Expr e, AxisId axis, long order, const Span& span) {
  if (order > 4) throw Error(span, "a field has derivatives up to the fourth along an axis");
  if (order == 1) return first_derivative(e, axis);
  const Expr second = second_difference(e, axis);
  if (order == 3) return discrete_derivative(second, axis, Difference::Central);
  return order == 2 ? second : second_difference(second, axis);
}

// The last variable is the innermost: d(u, x, y) is d(d(u, y), x).
Expr derivative_on_grid(Expr e, std::vector<Expr> variables, const Span& span) {
  while (!variables.empty()) {
    const Expr variable = variables.back();
    if (variable.is(Op::Time)) {
      e = e->has_field ? make(Op::TimeDerivative, {e}) : exact_derivative(e, variable, span);
      variables.pop_back();
    } else {
      const auto order = static_cast<long>(std::erase(variables, variable));
      e = repeated_derivative(e, variable->axis, order, span);
    }
  }
  return e;
}

}  // namespace

Expr resolve_d(const CallSyntax& call, ProgramScope& scope, Resolver& resolver) {
  call.require_at_least(2);
  Expr e = resolver.resolve(call[0]);
  const Directions directions = read_directions(call, scope, resolver);
  check_directions(directions, call.span());
  const std::vector<Expr>& variables = directions.variables;
  if (!lives_on_grid(e)) {
    constexpr std::size_t highest_order = 12;
    if (variables.size() > highest_order) {
      throw Error(call.span(), "a formula has derivatives up to order {}", highest_order);
    }
    for (const Expr variable : variables) e = exact_derivative(e, variable, call.span());
    return directions.sign * e;
  }
  Expr result = directions.difference
                    ? discrete_derivative(e, variables[0]->axis, *directions.difference)
                    : derivative_on_grid(e, variables, call.span());
  if (directions.beta) {
    const AxisId x = variables[0]->axis;
    const AxisId y = variables[1]->axis;
    const Expr area = make(Op::Width, {}, {.axis = x}) * make(Op::Width, {}, {.axis = y});
    result += *directions.beta * area / 4 * second_difference(second_difference(e, y), x);
  }
  return with_order_checked(directions.sign * result, scope.program(), call.span());
}

Expr resolve_div(const CallSyntax& call, ProgramScope& scope, Resolver& resolver) {
  if (call.size() != 3) call.require_size(2);
  if (call.size() == 3 && difference_named(call[2]) != Difference::Upwind) {
    throw Error(call[2].span, "the only mode of 'div' is 'upwind'");
  }
  const Expr e = resolver.resolve(call[0]);
  const AxisId axis = scope.resolve_axis(call[1], resolver);
  if (!lives_on_grid(e)) return exact_divergence(e, axis, scope.program(), call.span());
  const Difference difference = call.size() == 3 ? Difference::Upwind : Difference::Flux;
  const Expr result = make(Op::Divergence, {e}, {.axis = axis, .difference = difference});
  return with_order_checked(result, scope.program(), call.span());
}

Expr resolve_laplace(const CallSyntax& call, ProgramScope& scope, Resolver& resolver) {
  call.require_size(1);
  const Expr e = resolver.resolve(call[0]);
  Expr sum;
  for (const AxisId axis : scope.use_all_axes().list()) {
    if (lives_on_grid(e)) {
      sum += make(Op::Divergence, {first_derivative(e, axis)},
                  {.axis = axis, .difference = Difference::Flux});
    } else {
      const Expr slope = exact_derivative(e, coordinate(axis), call.span());
      sum += exact_divergence(slope, axis, scope.program(), call.span());
    }
  }
  return with_order_checked(sum, scope.program(), call.span());
}

}  // namespace pdec
