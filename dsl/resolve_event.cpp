// The statements that change a field between steps: `constraint` and `event`.
#include <algorithm>

#include "dsl/resolve_statement.h"

namespace pdec {
namespace {

// It has a value only at the unknown points themselves.
void check_varying_positions(const Written& value) {
  for (const Op op : {Op::Derivative, Op::Divergence, Op::Shift, Op::Triangle, Op::Measure}) {
    for (const Expr outer : find_all(value.value, op)) {
      const auto varies = [](Expr measure) { return !measure->axes.empty(); };
      if (std::ranges::none_of(find_all(outer.operand(0), Op::Measure), varies)) continue;
      throw Error(value.span,
                  "an 'at' whose position varies cannot be differentiated, shifted or measured")
          .help("take two events at the same time, one after the other");
    }
  }
}

// The max or min of both. A deep one is filled on its shallow side, so that no number of
// constraints can overflow the stack.
Expr joined(Function extreme, Expr earlier, Expr next, int most_depth = 100) {
  const bool has_room = earlier.is(Op::Call) && earlier->function == extreme &&
                        earlier->depth > most_depth &&
                        earlier.operand(1)->depth < earlier.operand(0)->depth;
  if (!has_room) return call(extreme, earlier, next);
  return call(extreme, earlier.operand(0), joined(extreme, earlier.operand(1), next, 0));
}

}  // namespace

void resolve_constraint(const syntax::Constraint& syntax, ProgramScope& scope, Resolver& resolver) {
  const Expr inequality = resolver.resolve(syntax.inequality);
  const auto is_field = [&](std::size_t index) { return inequality.operand(index).is(Op::Field); };
  if (!inequality.is(Op::LessEqual) || (!is_field(0) && !is_field(1))) {
    throw Error(syntax.inequality.span, "a constraint keeps a field above or below a formula")
        .help("write it as in 'constraint u >= payoff', or with '<='");
  }
  const Side side = is_field(1) ? Side::Lower : Side::Upper;
  const Expr field = inequality.operand(side == Side::Lower ? 1 : 0);
  Written obstacle = require_formula(inequality.operand(side == Side::Lower ? 0 : 1),
                                     syntax.inequality.span, "an obstacle");
  std::optional<Written>& slot = scope.program().fields[field->id].obstacles[side];
  if (slot)
    obstacle.value =
        joined(side == Side::Lower ? Function::Max : Function::Min, slot->value, obstacle.value);
  slot = obstacle;
}

Event resolve_event(const syntax::Event& syntax, ProgramScope& scope, Resolver& resolver) {
  if (!scope.program().time) {
    throw Error(syntax.span, "an event needs a time statement before it");
  }
  if (const std::optional<Expr> time = scope.value(syntax.time); !time || !time->is(Op::Time)) {
    throw Error(syntax.time.span, "'{}' is not the time, which is called '{}'", syntax.time.text,
                scope.program().time->name);
  }
  Event event{.span = syntax.span};
  for (const syntax::Expression& time : syntax.times) {
    event.times.push_back(resolve_constant(time, "the time of an event", scope, resolver));
  }
  for (const syntax::Definition& assignment : syntax.assignments) {
    const FieldId field = resolve_field(assignment.name, scope, resolver);
    if (std::ranges::count(event.assignments, field, &Assignment::field) > 0) {
      throw Error(assignment.name.span, "'{}' is given twice", assignment.name.text);
    }
    const syntax::Expression& text = assignment.value.value();
    const Written value = require_state(resolver.resolve(text), text.span, "an event");
    check_varying_positions(value);
    event.assignments.push_back({field, value});
  }
  return event;
}

}  // namespace pdec
