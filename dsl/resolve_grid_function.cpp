// The functions that speak of the grid, other than derivatives.
#include <map>

#include "dsl/program_scope.h"

namespace pdec {
namespace {

using syntax::Form;

Expr formula_argument(const CallSyntax& call, std::size_t index, Resolver& resolver) {
  const std::string what = fmt::format("an argument of '{}'", call.name());
  return require_formula(resolver.resolve(call[index]), call[index].span, what).value;
}

Expr resolve_width(const CallSyntax& call, ProgramScope& scope, Resolver& resolver) {
  call.require_size(1);
  return make(Op::Width, {}, {.axis = scope.resolve_axis(call[0], resolver)});
}

Expr resolve_delta(const CallSyntax& call, ProgramScope& scope, Resolver& resolver) {
  call.require_size(2);
  const AxisId axis = scope.resolve_axis(call[0], resolver);
  const Expr position = scope.resolve_position(axis, call[1], resolver);
  require_formula(position, call[1].span, "the position of a delta");
  if (position->axes.contains(axis)) {
    throw Error(call[1].span, "the position of a delta cannot depend on its own axis");
  }
  return make(Op::Delta, {position}, {.axis = axis});
}

Expr resolve_average(const CallSyntax& call, ProgramScope& scope, Resolver& resolver) {
  call.require_size(2);
  const Expr e = formula_argument(call, 0, resolver);
  const AxisId axis = scope.resolve_axis(call[1], resolver);
  if (!e->axes.contains(axis)) return e;
  if (e->has_data && !e->derivative_axes.empty())
    throw Error(call[0].span, "'average' cannot take a difference of data");
  // An average's `id` is its level. Each level multiplies the work by 32.
  constexpr int most_levels = 4;
  int level = 0;
  for (const Expr inner : find_all(e, Op::Average)) level = std::max(level, inner->id + 1);
  if (level == most_levels) {
    throw Error(call.span(), "averages may be nested at most {} deep", most_levels);
  }
  return make(Op::Average, {e}, {.id = level, .axis = axis});
}

Expr resolve_harmonic(const CallSyntax& call, ProgramScope& /*scope*/, Resolver& resolver) {
  call.require_size(1);
  const Expr e = resolver.resolve(call[0]);
  return e->axes.empty() ? e : make(Op::Harmonic, {e});
}

Expr measure(const CallSyntax& call, ProgramScope& scope, std::vector<Expr> operands,
             Attributes attributes) {
  for (const Expr operand : operands) require_state(operand, call[0].span, "'" + call.name() + "'");
  scope.use_all_axes();
  std::vector<Span>& spans = scope.program().measure_spans;
  attributes.id = static_cast<int>(spans.size());
  spans.push_back(call.span());
  return make(Op::Measure, std::move(operands), attributes);
}

template <MeasureKind kind>
Expr resolve_reduction(const CallSyntax& call, ProgramScope& scope, Resolver& resolver) {
  call.require_size(1);
  return measure(call, scope, {resolver.resolve(call[0])}, {.measure = kind});
}

const syntax::Expression& named_position(const CallSyntax& call, std::size_t index) {
  if (call[index].form != Form::Named) {
    throw Error(call[index].span, "'{}' takes a position as 'axis = value'", call.name());
  }
  return call[index];
}

// The operands are the expression and a position on each axis. Only a print needs those to be
// numbers.
Expr resolve_at(const CallSyntax& call, ProgramScope& scope, Resolver& resolver) {
  call.require_at_least(2);
  const Expr e = resolver.resolve(call[0]);
  const std::vector<Axis>& axes = scope.program().axes;
  std::vector<std::optional<Expr>> positions(axes.size());
  for (std::size_t index = 1; index < call.size(); ++index) {
    const syntax::Expression& argument = named_position(call, index);
    const AxisId axis = scope.resolve_axis(argument.name, resolver);
    if (positions[axis]) throw Error(argument.span, "'{}' is given twice", axes[axis].name);
    positions[axis] = scope.resolve_position(axis, argument.children[0], resolver);
  }
  std::vector<Expr> operands = {e};
  for (const AxisId axis : scope.program().all_axes().list()) {
    const Expr unchanged = e->axes.contains(axis) ? coordinate(axis) : axes[axis].from;
    operands.push_back(positions[axis].value_or(unchanged));
  }
  return measure(call, scope, std::move(operands), {.measure = MeasureKind::At});
}

Expr resolve_flux(const CallSyntax& call, ProgramScope& scope, Resolver& resolver) {
  call.require_size(2);
  const syntax::Expression& position = named_position(call, 1);
  const End end = scope.resolve_end(position.name, position.children[0], resolver);
  return measure(call, scope, {resolver.resolve(call[0])},
                 {.axis = end.axis, .measure = MeasureKind::Flux, .side = end.side});
}

template <Side side>
Expr resolve_triangle(const CallSyntax& call, ProgramScope& /*scope*/, Resolver& resolver) {
  call.require_size(1);
  const std::string what = fmt::format("an argument of '{}'", call.name());
  const Expr e = require_pointwise(resolver.resolve(call[0]), call[0].span, what).value;
  return make(Op::Triangle, {e}, {.side = side});
}

using Handler = Expr (*)(const CallSyntax&, ProgramScope&, Resolver&);

const std::map<std::string, Handler> handlers = {
    {"d", resolve_d},
    {"div", resolve_div},
    {"laplace", resolve_laplace},
    {"h", resolve_width},
    {"delta", resolve_delta},
    {"average", resolve_average},
    {"harmonic", resolve_harmonic},
    {"at", resolve_at},
    {"integral", resolve_reduction<MeasureKind::Integral>},
    {"maximum", resolve_reduction<MeasureKind::Maximum>},
    {"minimum", resolve_reduction<MeasureKind::Minimum>},
    {"flux", resolve_flux},
    {"lower", resolve_triangle<Side::Lower>},
    {"upper", resolve_triangle<Side::Upper>},
};

}  // namespace

std::optional<Expr> resolve_grid_function(const CallSyntax& call, ProgramScope& scope,
                                          Resolver& resolver) {
  const auto found = handlers.find(call.name());
  if (found == handlers.end()) return std::nullopt;
  return found->second(call, scope, resolver);
}

std::vector<std::string> grid_function_names() {
  std::vector<std::string> names;
  names.reserve(handlers.size());
  for (const auto& [name, handler] : handlers) names.push_back(name);
  return names;
}

}  // namespace pdec
