#include "compiler/discretize/ends.h"

#include <algorithm>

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

// The condition on the parameters under which a formula is zero at all points and times:
// `b*(1 + y)` is if b is 0.
Expr is_zero_throughout(Expr formula, ExprMap<Expr>& done) {
  if (is_constant(formula)) return is_false(formula);
  if (const auto found = done.find(formula); found != done.end()) return found->second;
  const auto of = [&](std::size_t index) {
    return is_zero_throughout(formula.operand(index), done);
  };
  Expr condition = 0;
  if (formula.is(Op::Negate) || formula.is(Op::Divide)) condition = of(0);
  if (formula.is(Op::Multiply)) condition = choose(of(0), 1, of(1));
  if (formula.is(Op::Add) || formula.is(Op::Subtract)) condition = of(0) * of(1);
  if (formula.is(Op::Sum)) condition = of(2);
  if (formula.is(Op::If)) {
    const Expr choice = formula.operand(0);
    condition = is_constant(choice) ? choose(choice, of(1), of(2)) : of(1) * of(2);
  }
  return done[formula] = condition;
}

bool vanishes(Expr formula, const Decider& decider, const Span& span) {
  constexpr std::string_view what = "whether a term of a boundary condition is zero";
  ExprMap<Expr> done;
  if (decider.test(is_zero_throughout(formula, done), span, what) == true) return true;
  // Terms may also cancel, or a function be zero, for just these values.
  std::vector<Expr> constants;
  const Expr with_numbers = replace(formula, [&](Expr part) -> std::optional<Expr> {
    if (part.is(Op::Field)) return leaf(Op::Counter, 0);  // a field times zero is not simplified
    if (!is_constant(part)) return std::nullopt;
    return evaluate(constants.emplace_back(part), decider.known());
  });
  if (!with_numbers.is_number(0)) return false;
  for (const Expr constant : constants) decider.rely_on(constant, span, what);
  return true;
}

class ConditionReader {
 public:
  ConditionReader(const Program& program, Decider decider, FieldId field, AxisId axis, Side side)
      : program_(program), decider_(decider), field_(field), axis_(axis), side_(side) {}

  EndCondition read() const {
    const std::optional<Condition>& given = program_.fields[field_].conditions[axis_][side_];
    if (!given) return {};
    EndCondition end{
        .kind = EndCondition::Kind::Free, .statement = given->statement, .span = given->span};
    if (!given->residual) return end;

    const Expr residual = with_plain_slopes(*given->residual, axis_);
    check_derivatives(residual, end.span);
    const LinearForm slopes = linear_form_in(residual, [&](Expr part) { return is_slope(part); });
    end.kind = EndCondition::Kind::Given;
    end.residual = on_end(slopes.constant());
    for (const auto& [coefficient, slope] : slopes.terms()) {
      if (!is_slope(slope)) {
        throw Error(end.span, "a condition must be linear in the derivative, but this holds '{}'",
                    to_text(slope, program_.names(), 60));
      }
      if (vanishes(on_end(coefficient), decider_, end.span)) continue;
      end.residual += on_end(coefficient) * slope;
      if (slope.operand(0)->id == field_) end.of_slope = on_end(coefficient);
    }
    check_says_something(end);
    return end;
  }

 private:
  bool is_slope(Expr e) const {
    return e.is(Op::Derivative) && e->axis == axis_ && e->difference == Difference::Central &&
           e.operand(0).is(Op::Field);
  }

  Expr on_end(Expr e) const {
    return substitute(e, coordinate(axis_), program_.axes[axis_].end(side_));
  }

  void check_derivatives(Expr residual, const Span& span) const {
    replace(residual, [&](Expr part) -> std::optional<Expr> {
      if (!part->has_field || is_slope(part)) return part;
      const bool is_unfit =
          is_stencil_operation(part) || part.is(Op::TimeDerivative) || part.is(Op::Harmonic);
      if (!is_unfit) return std::nullopt;
      const std::string& name = program_.fields[field_].name;
      throw Error(span,
                  "a condition at an end of '{0}' may hold {1} and d({1}, {0}), but not '{2}'",
                  program_.axes[axis_].name, name, to_text(part, program_.names(), 60))
          .help("d({}, normal) is the outward derivative at any end", name);
    });
  }

  void check_says_something(const EndCondition& end) const {
    if (!end.of_slope.is_number(0)) return;
    const Expr of_value = partial_derivative(end.residual, program_.field_value(field_));
    const bool has_slopes = std::ranges::any_of(find_all(end.residual, Op::Derivative),
                                                [&](Expr part) { return is_slope(part); });
    if (!vanishes(of_value, decider_, end.span) && !has_slopes) return;
    throw Error(end.span, "this condition says nothing about '{}' at {} = {}",
                program_.fields[field_].name, program_.axes[axis_].name, end_name(side_))
        .help("its coefficients are zero there; 'free' states that there is no condition");
  }

  const Program& program_;
  Decider decider_;
  FieldId field_;
  AxisId axis_;
  Side side_;
};

EndKind kind_of(const Axis& axis, const EndCondition& end) {
  if (axis.periodic) return EndKind::Wrapped;
  const bool gives_value = end.kind == EndCondition::Kind::Given && end.of_slope.is_number(0);
  return gives_value && axis.placement == Placement::Nodes ? EndKind::Fixed : EndKind::Ghost;
}

// A sine series is zero at both ends.
void check_spectral_end(const Program& program, Decider decider, FieldId field, const Axis& axis,
                        Side side, const EndCondition& end) {
  if (axis.spectral == Spectral::No || axis.periodic) return;
  const Expr at_zero = substitute(end.residual, program.field_value(field), 0);
  const bool gives_zero = !end.residual->is_nonlinear && vanishes(at_zero, decider, end.span);
  if (kind_of(axis, end) == EndKind::Fixed && gives_zero) return;
  throw Error(end.kind == EndCondition::Kind::Missing ? axis.span : end.span,
              "the spectral axis '{0}' needs {1} = 0 at {0} = {2}", axis.name,
              program.fields[field].name, end_name(side))
      .help("a spectral axis is periodic, or carries a sine series between two zero values");
}

FieldEnds read_field_ends(const Program& program, Decider decider, FieldId field) {
  FieldEnds ends;
  for (const AxisId id : program.all_axes().list()) {
    const Axis& axis = program.axes[id];
    PerSide<EndCondition> conditions;
    PerSide<EndKind> kinds;
    for (const Side side : both_sides) {
      conditions[side] = ConditionReader(program, decider, field, id, side).read();
      kinds[side] = kind_of(axis, conditions[side]);
      check_spectral_end(program, decider, field, axis, side, conditions[side]);
    }
    ends.geometry.emplace_back(axis, id, kinds);
    ends.conditions.push_back(conditions);
  }
  return ends;
}

}  // namespace

Expr Ends::unless_idle(Expr value, FieldId field, const Offset& offset) const {
  for (const AxisGeometry& axis : stored) {
    for (const Side side : both_sides) {
      const int points = offset[axis.id()];
      const bool is_idle = is_fixed(field, axis.id(), side) && axis.end(side) != EndKind::Fixed;
      if (!is_idle || points * outward(side) < 0) continue;
      const Expr is_there = axis.is_near_end(side, points);
      value = where(is_false(is_there), substitute(value, is_there, 0));
    }
  }
  return value;
}

Ends read_ends(const Program& program, Decider decider) {
  Ends ends;
  for (const FieldId field : program.all_fields()) {
    ends.fields.push_back(read_field_ends(program, decider, field));
  }
  PerSide<AxisSet> fixed_by_all;
  for (const AxisId axis : program.all_axes().list()) {
    for (const Side side : both_sides) {
      const auto fixes = [&](FieldId field) { return ends.is_fixed(field, axis, side); };
      if (std::ranges::all_of(program.all_fields(), fixes)) fixed_by_all[side] |= AxisSet(axis);
    }
  }
  ends.stored = with_fixed_ends(ends.fields.front().geometry, fixed_by_all);
  return ends;
}

}  // namespace pdec
