// The axis and time statements. Their values are checked by the runtime, since parameters can
// change without a new compile.
#include "dsl/resolve_statement.h"

namespace pdec {
namespace {

// Such a formula is evaluated before there is a grid.
void refuse_grid_functions(Expr e, const Span& span) {
  for (const Op op : {Op::Width, Op::Delta, Op::Average, Op::Harmonic, Op::Shift}) {
    if (contains(e, op)) throw Error(span, "a map cannot use the grid that it defines");
  }
}

Expr without_time_step(Expr e, const Span& span, const Program& program) {
  if (!contains(e, Op::TimeStep)) return e;
  if (!program.known.time_step) throw Error(span, "'dt' is not known before the time statement");
  return substitute(e, make(Op::TimeStep), program.time.value().step);
}

Expr resolve_map(const syntax::Expression& syntax, const Axis& axis, ProgramScope& scope,
                 Resolver& resolver) {
  const Expr own = coordinate(AxisId(scope.program().axes.size()));
  const Expr map = resolver.resolve_with(syntax, axis.name, own);
  refuse_grid_functions(map, syntax.span);
  if (!is_constant(substitute(map, own, 0.5))) {
    throw Error(syntax.span, "a map may depend only on '{}' and on parameters", axis.name);
  }
  return without_time_step(map, syntax.span, scope.program());
}

void apply_option(const syntax::AxisOption& option, Axis& axis, ProgramScope& scope,
                  Resolver& resolver) {
  const std::string& word = option.word.text;
  if (word == "spectral" || word == "galerkin") {
    if (word == "galerkin" && axis.spectral == Spectral::No) {
      throw Error(option.span, "'galerkin' is a kind of spectral axis")
          .help("write 'spectral galerkin'");
    }
    axis.spectral = word == "galerkin" ? Spectral::Galerkin : Spectral::Collocation;
    return;
  }
  if (word == "cylindrical" || word == "spherical") {
    if (axis.radial != Radial::No) throw Error(option.span, "'{}' is already a radius", axis.name);
    axis.radial = word == "spherical" ? Radial::Spherical : Radial::Cylindrical;
    return;
  }
  if (word == "periodic") {
    axis.periodic = true;
    return;
  }
  if (!axis.is_even()) throw Error(option.span, "the points of '{}' are already placed", axis.name);
  if (word == "map") {
    axis.map = resolve_map(option.arguments[0], axis, scope, resolver);
    return;
  }
  axis.cluster = {
      resolve_constant(option.arguments[0], "a cluster's centre", scope, resolver).value,
      resolve_constant(option.arguments[1], "a cluster's width", scope, resolver).value};
}

void resolve_listed(const syntax::Axis& syntax, Axis& axis, ProgramScope& scope,
                    Resolver& resolver) {
  if (syntax.listed.size() < 2) throw Error(syntax.span, "an axis needs at least two positions");
  for (const syntax::Expression& position : syntax.listed) {
    axis.listed.push_back(resolve_constant(position, "a position", scope, resolver).value);
  }
  axis.from = axis.listed.front();
  axis.to = axis.listed.back();
}

// Returns how many they are.
std::size_t read_listed(const syntax::Axis& syntax, Axis& axis, Program& program) {
  axis.input = add_input({Input::Kind::Positions, axis.name, syntax.file.value()}, {}, program);
  const std::vector<double>& positions = program.known.inputs.back()->values;
  axis.from = positions.front();
  axis.to = positions.back();
  return positions.size();
}

void settle_radius(Axis& axis, const Resolver& resolver) {
  if (axis.periodic || axis.spectral != Spectral::No)
    throw Error(axis.span, "a radius can be neither periodic nor spectral");
  const Decider& decider = resolver.decider();
  if (decider.test(less(axis.from, 0), axis.span, "whether a radius is negative") == true) {
    throw Error(axis.span, "the radius '{}' cannot begin below 0", axis.name);
  }
  axis.has_centre =
      decider.test(is_false(axis.from), axis.span, "whether a radius begins at 0") == true;
}

}  // namespace

Written resolve_constant(const syntax::Expression& syntax, std::string_view what,
                         ProgramScope& scope, Resolver& resolver) {
  const Expr value = without_time_step(resolver.resolve(syntax), syntax.span, scope.program());
  return require_constant(value, syntax.span, what);
}

void resolve_axis(const syntax::Axis& syntax, ProgramScope& scope, Resolver& resolver) {
  std::vector<Axis>& axes = scope.program().axes;
  if (axes.size() == max_axes) throw Error(syntax.span, "there may be at most {} axes", max_axes);
  if (scope.axes_are_used()) {
    throw Error(syntax.span, "this axis comes after statements that speak of the whole grid")
        .help("declare all axes before the field is first used");
  }

  Axis axis{.name = syntax.name.text, .span = syntax.span};
  axis.placement = syntax.kind.text == "nodes" ? Placement::Nodes : Placement::Cells;
  std::size_t listed = syntax.listed.size();
  if (syntax.interval) {
    axis.from = resolve_constant(syntax.interval->from, "an end", scope, resolver).value;
    axis.to = resolve_constant(syntax.interval->to, "an end", scope, resolver).value;
    axis.count = resolve_constant(syntax.count, "a number of points", scope, resolver);
  } else if (syntax.file) {
    listed = read_listed(syntax, axis, scope.program());
  } else {
    resolve_listed(syntax, axis, scope, resolver);
  }
  for (const syntax::AxisOption& option : syntax.options) {
    apply_option(option, axis, scope, resolver);
  }
  if (axis.spectral != Spectral::No && (axis.placement != Placement::Nodes || !axis.is_even())) {
    throw Error(syntax.span, "a spectral axis needs evenly spaced nodes");
  }
  if (axis.radial != Radial::No) settle_radius(axis, resolver);
  if (listed > 0) {
    const bool all_are_points = axis.placement == Placement::Nodes && !axis.periodic;
    axis.count = {static_cast<double>(listed) - (all_are_points ? 0 : 1), syntax.span};
  }
  scope.declare(syntax.name, coordinate(AxisId(axes.size())));
  axes.push_back(std::move(axis));
}

void resolve_time(const syntax::Time& syntax, std::optional<double> steps, ProgramScope& scope,
                  Resolver& resolver) {
  Program& program = scope.program();
  if (program.known.time_step) throw Error(syntax.span, "there is already a time statement");
  Time time{.name = syntax.name.text, .span = syntax.span};
  time.from = resolve_constant(syntax.interval.from, "the start time", scope, resolver).value;
  time.to = resolve_constant(syntax.interval.to, "the end time", scope, resolver).value;
  time.steps = resolve_constant(syntax.amount, "the step", scope, resolver);
  const Expr duration = time.to - time.from;
  if (syntax.kind.text == "step") {
    const double step = resolver.known_value(time.steps.value, time.steps.span, "the step");
    if (!(step > 0)) throw Error(time.steps.span, "the step must be positive, but is {}", step);
    // The slack keeps a step that divides the interval from adding one more by rounding.
    time.steps.value = call(Function::Ceil, duration / (time.steps.value * (1 + 1e-9)));
  }
  if (steps) time.steps.value = *steps;
  const Expr refinement = make(Op::Refinement);
  time.step = duration / (call(Function::Floor, time.steps.value + 0.5) * refinement);
  program.known.time_step = resolver.known_value(time.step, syntax.span, "the step");
  program.time = std::move(time);
  scope.declare(syntax.name, make(Op::Time));
}

}  // namespace pdec
