#include "dsl/program_scope.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "dsl/operator_numbers.h"

namespace pdec {
namespace {

using syntax::Form;

constexpr int longest_shift = 64;

// Words that some functions read as they stand.
const std::set<std::string> mode_words = {"forward",  "backward", "upwind", "upwind2",
                                          "central4", "normal",   "min",    "max"};

}  // namespace

void ProgramScope::add(const syntax::Word& name, Meaning meaning) {
  if (name.text == "pi" || name.text == "dt") {
    const Error error(name.span, "'{}' is reserved, and cannot be declared", name.text);
    if (name.text == "pi") throw error.help("it is 3.14159... already");
    throw error.help("set the step in the time statement, as in 'time t in [0, 1] step 0.01'");
  }
  const auto [entry, is_new] =
      symbols_.emplace(name.text, Symbol{std::move(meaning), name.span, symbols_.size()});
  if (!is_new) {
    const Span& first = entry->second.span;
    throw Error(name.span, "'{}' is declared twice", name.text)
        .help("it is first declared at {}:{}", first.source->name, first.line());
  }
}

void ProgramScope::declare(const syntax::Word& name, Expr value) { add(name, value); }

void ProgramScope::declare_function(const syntax::Let& function, const Resolver& resolver) {
  std::vector<std::string> parameters;
  for (const syntax::Word& parameter : function.parameters) {
    if (std::ranges::count(parameters, parameter.text) > 0) {
      throw Error(parameter.span, "'{}' is declared twice", parameter.text);
    }
    if (parameter.text == "pi" || parameter.text == "dt") {
      throw Error(parameter.span, "'{}' is reserved, and cannot be declared", parameter.text);
    }
    parameters.push_back(parameter.text);
  }
  check_names(function.value, parameters, resolver);
  add(function.name, function);
}

// A body gets its meaning only where it is called, but a misspelt name is wrong in any case.
void ProgramScope::check_names(const syntax::Expression& syntax, std::vector<std::string> locals,
                               const Resolver& resolver) const {
  const std::string& name = syntax.name.text;
  if (syntax.form == Form::Name && !is_declared(name) && std::ranges::count(locals, name) == 0 &&
      name != "pi" && name != "dt" && !mode_words.contains(name)) {
    throw resolver.unknown_name(syntax.name);
  }
  if (syntax.form == Form::Over) locals.push_back(name);
  const bool calls_a_name = syntax.form == Form::Call && syntax.children[0].form == Form::Name;
  if (calls_a_name) {
    const syntax::Word& callee = syntax.children[0].name;
    const Symbol* symbol = find(callee.text);
    const bool is_users_own = symbol != nullptr && !std::holds_alternative<Expr>(symbol->meaning);
    if (!is_users_own && std::ranges::count(grid_function_names(), callee.text) == 0 &&
        std::ranges::count(common_function_names(), callee.text) == 0) {
      throw resolver.unknown_function(callee);
    }
  }
  for (std::size_t child = calls_a_name ? 1 : 0; child < syntax.children.size(); ++child) {
    check_names(syntax.children[child], locals, resolver);
  }
}

const ProgramScope::Symbol* ProgramScope::find(const std::string& name) const {
  const auto found = symbols_.find(name);
  if (found == symbols_.end() || found->second.order >= visible_symbols_) return nullptr;
  return &found->second;
}

AxisSet ProgramScope::use_all_axes() {
  axes_are_used_ = true;
  return program_.all_axes();
}

AxisId ProgramScope::resolve_axis(const syntax::Expression& syntax, Resolver& resolver) {
  const Expr value = resolver.resolve(syntax);
  if (!value.is(Op::Coordinate))
    throw Error(syntax.span, "'{}' is not an axis", syntax.span.text());
  return value->axis;
}

AxisId ProgramScope::resolve_axis(const syntax::Word& name, Resolver& resolver) {
  return resolve_axis({.form = Form::Name, .name = name, .span = name.span}, resolver);
}

std::optional<Side> ProgramScope::end_keyword(const syntax::Expression& position,
                                              const Resolver& resolver) const {
  for (const Side side : both_sides) {
    const std::string word = end_name(side);
    if (position.is_name(word) && !is_declared(word) && !resolver.is_local(word)) return side;
  }
  return std::nullopt;
}

Expr ProgramScope::resolve_position(AxisId axis, const syntax::Expression& position,
                                    Resolver& resolver) {
  const std::optional<Side> side = end_keyword(position, resolver);
  return side ? program_.axes[axis].end(*side) : resolver.resolve(position);
}

End ProgramScope::resolve_end(const syntax::Word& axis_name, const syntax::Expression& position,
                              Resolver& resolver) {
  const AxisId id = resolve_axis(axis_name, resolver);
  const Axis& axis = program_.axes[id];
  if (axis.periodic) throw Error(axis_name.span, "'{}' is periodic, so it has no ends", axis.name);
  if (const std::optional<Side> side = end_keyword(position, resolver)) return {id, *side};

  const auto known = [&](Expr e) { return resolver.known_value(e, position.span, "an end"); };
  const Expr place = resolver.resolve(position);
  const double wanted = known(place);
  const PerSide<double> ends{known(axis.from), known(axis.to)};
  for (const Side side : both_sides) {
    if (!(std::abs(wanted - ends[side]) <= 1e-9 * std::abs(ends.upper - ends.lower))) continue;
    const Expr distance = (place - axis.end(side)) / (axis.to - axis.from);
    resolver.decider().rely_on(distance, position.span, "the end that a position names");
    return {id, side};
  }
  throw Error(position.span, "{} is not an end of '{}', which runs from {} to {}", wanted,
              axis.name, ends.lower, ends.upper)
      .help("'{0} = min' and '{0} = max' name the ends wherever they are", axis.name);
}

std::optional<Expr> ProgramScope::value(const syntax::Word& name) {
  if (name.text == "dt") {
    if (!first_use_of_step_) first_use_of_step_ = name.span;
    return plain_step_;
  }
  const Symbol* symbol = find(name.text);
  const Expr* value = symbol == nullptr ? nullptr : std::get_if<Expr>(&symbol->meaning);
  if (value == nullptr) return sees_operator_numbers_ ? energy_bound_named(name) : std::nullopt;
  if (!value->is(Op::Field)) return *value;
  return make(Op::Field, {}, {.id = (*value)->id, .domain = use_all_axes()});
}

std::optional<Expr> ProgramScope::call(const syntax::Expression& syntax, Resolver& resolver) {
  const CallSyntax call(syntax);
  if (call.callee().form != Form::Name) return std::nullopt;
  const Symbol* symbol = find(call.name());
  if (symbol != nullptr && std::holds_alternative<syntax::Let>(symbol->meaning)) {
    return call_function(*symbol, call, resolver);
  }
  if (const auto* table = symbol == nullptr ? nullptr : std::get_if<TableName>(&symbol->meaning)) {
    return call_table(table->input, call, resolver);
  }
  if (sees_operator_numbers_) {
    if (const std::optional<Expr> number = resolve_operator_size(call, resolver)) return number;
  }
  return resolve_grid_function(call, *this, resolver);
}

Expr ProgramScope::call_table(int input, const CallSyntax& call, Resolver& resolver) {
  call.require_size(program_.inputs[input].argument_count);
  std::vector<Expr> arguments(call.size());
  for (std::size_t index = 0; index < call.size(); ++index)
    arguments[index] = resolver.resolve(call[index]);
  return make(Op::Lookup, std::move(arguments), {.id = input});
}

Expr ProgramScope::call_function(const Symbol& function, const CallSyntax& call,
                                 Resolver& resolver) {
  const auto& definition = std::get<syntax::Let>(function.meaning);
  call.require_size(definition.parameters.size());
  Resolver::Locals arguments;
  for (std::size_t index = 0; index < call.size(); ++index) {
    arguments.emplace_back(definition.parameters[index].text, resolver.resolve(call[index]));
  }
  const std::size_t visible_outside = std::exchange(visible_symbols_, function.order);
  const Expr value = resolver.resolve_with_only(definition.value, std::move(arguments));
  visible_symbols_ = visible_outside;
  return value;
}

Expr ProgramScope::index(const syntax::Expression& indexed, Resolver& resolver) {
  const Expr value = resolver.resolve(indexed.children.front());
  Offset offset{};
  AxisSet shifted;
  for (std::size_t child = 1; child < indexed.children.size(); ++child) {
    const syntax::Expression& shift = indexed.children[child];
    const Expr place = resolver.resolve(shift);
    const Error malformed = Error(shift.span, "a shift is an axis plus a whole number")
                                .help("write it as in u[x+1] or u[x-1, y+1]");
    if (place->axes.size() != 1 || shifted.contains(place->axes.last())) throw Error(malformed);
    const AxisId axis = place->axes.last();
    const auto points_from = [&](double origin) {
      const Expr points = substitute(place, coordinate(axis), origin) - origin;
      return resolver.whole_value(points, shift.span, "a shift");
    };
    offset[axis] = points_from(0);
    if (points_from(1) != offset[axis] || points_from(2) != offset[axis]) throw Error(malformed);
    if (std::abs(offset[axis]) > longest_shift) {
      throw Error(shift.span, "a shift may be at most {} points", longest_shift);
    }
    if (std::abs(offset[axis]) > 1 && !program_.axes[axis].periodic) {
      throw Error(shift.span, "a shift by more than one point needs '{}' to be periodic",
                  program_.axes[axis].name);
    }
    shifted |= AxisSet(axis);
  }
  return offset == Offset{} ? value : make(Op::Shift, {value}, {.offset = offset});
}

std::vector<std::string> ProgramScope::value_names() const {
  std::vector<std::string> names = {"pi", "dt"};
  for (const auto& [name, symbol] : symbols_) {
    if (std::holds_alternative<Expr>(symbol.meaning)) names.push_back(name);
  }
  return names;
}

std::vector<std::string> ProgramScope::function_names() const {
  std::vector<std::string> names = grid_function_names();
  for (const auto& [name, symbol] : symbols_) {
    if (!std::holds_alternative<Expr>(symbol.meaning)) names.push_back(name);
  }
  return names;
}

Written require_pointwise(Expr e, const Span& span, std::string_view what) {
  if (e->has_measure) {
    throw Error(span, "{} cannot use at, integral, maximum, minimum or flux", what)
        .help("these belong in 'print' and 'event'");
  }
  return {e, span};
}

Written require_no_tuple(Expr e, const Span& span, std::string_view what) {
  if (e->has_field && contains(e, Op::Tuple)) {
    throw Error(span, "{} cannot hold a tuple", what).help("a tuple stands for a part, in 'split'");
  }
  return {e, span};
}

Written require_state(Expr e, const Span& span, std::string_view what) {
  if (contains(e, Op::TimeDerivative)) {
    throw Error(span, "{} cannot take the time derivative of a field", what)
        .help("write the equation's right-hand side instead");
  }
  return require_no_tuple(e, span, what);
}

Written require_formula(Expr e, const Span& span, std::string_view what) {
  require_no_tuple(e, span, what);
  if (e->has_field) throw Error(span, "{} cannot depend on a field", what);
  return require_pointwise(e, span, what);
}

Written require_constant(Expr e, const Span& span, std::string_view what) {
  if (e->has_time) throw Error(span, "{} must be a constant, but depends on time", what);
  require_formula(e, span, what);
  if (!e->axes.empty()) throw Error(span, "{} must be a constant, but depends on position", what);
  return {e, span};
}

}  // namespace pdec
