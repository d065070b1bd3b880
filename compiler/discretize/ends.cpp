#include "compiler/discretize/ends.h"

#include <algorithm>
#include <ranges>
#include <tuple>

#include "compiler/discretize/differences.h"
#include "compiler/discretize/regions.h"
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
    if (!is_slope || !part->has_field || contains(part, Op::Delta)) return std::nullopt;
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

  std::vector<EndCondition> read() const {
    std::vector<EndCondition> parts(1);
    for (const Condition& given : program_.fields[field_].conditions[axis_][side_]) {
      const EndCondition end = read(given);
      add_part(end, parts);
      if (const std::optional<EndCondition> values = where_slope_vanishes(end))
        add_part(*values, parts);
    }
    Expr is_left = 1;  // by the later parts
    for (EndCondition& part : std::views::reverse(parts)) {
      const Expr stated = part.where;
      part.where *= is_left;
      is_left *= is_false(stated);
    }
    return parts;
  }

 private:
  static void add_part(const EndCondition& end, std::vector<EndCondition>& parts) {
    if (end.where.is_number(0)) return;
    if (end.where.is_number(1)) parts.clear();
    parts.push_back(end);
  }

  // On nodes, `if(y < 1, u, d(u, x)) = 0` fixes a part of the end. A smooth coefficient that
  // happens to be zero at a node is reported by the run.
  std::optional<EndCondition> where_slope_vanishes(EndCondition end) const {
    const Expr factor = end.of_slope;
    const bool is_place = !factor->axes.empty() && !factor->has_time && !factor->has_field;
    if (program_.axes[axis_].placement != Placement::Nodes || !is_place || !has_kinks(factor))
      return std::nullopt;
    end.where *= is_false(factor);
    end.residual =
        linear_form_in(end.residual, [&](Expr part) { return is_slope(part); }).constant();
    end.of_slope = 0;
    if (partial_derivative(end.residual, program_.field_value(field_)).is_number(0))
      return std::nullopt;
    return end;
  }

  EndCondition read(const Condition& given) const {
    EndCondition end{.kind = EndCondition::Kind::Free,
                     .statement = given.statement,
                     .span = given.span,
                     .where = on_end(given.where)};
    if (!given.residual) return end;

    const Expr residual = with_plain_slopes(*given.residual, axis_);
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

  bool is_slope(Expr e) const {
    return e.is(Op::Derivative) && e->axis == axis_ && e->difference == Difference::Central &&
           e.operand(0).is(Op::Field);
  }

  // There is nothing on its other side to take a mean with.
  Expr on_end(Expr e) const {
    Replacer rewrite([&](Expr part) -> std::optional<Expr> {
      if (part == coordinate(axis_)) return program_.axes[axis_].end(side_);
      const bool is_mean = part.is(Op::Harmonic) || (part.is(Op::Average) && part->axis == axis_);
      return is_mean ? std::optional(rewrite(part.operand(0))) : std::nullopt;
    });
    return rewrite(e);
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

EndKind kind_of(const Axis& axis, const std::vector<EndCondition>& parts) {
  if (axis.periodic) return EndKind::Wrapped;
  const bool gives_values = std::ranges::all_of(parts, &EndCondition::gives_value);
  return gives_values && axis.placement == Placement::Nodes ? EndKind::Fixed : EndKind::Ghost;
}

// A sine series is zero at both ends.
void check_spectral_end(const Program& program, Decider decider, FieldId field, const Axis& axis,
                        Side side, const EndCondition& end) {
  if (axis.spectral == Spectral::No || axis.periodic) return;
  const Expr at_zero = substitute(end.residual, program.field_value(field), 0);
  const bool gives_zero = !end.residual->is_nonlinear && vanishes(at_zero, decider, end.span);
  if (end.gives_value() && gives_zero) return;
  throw Error(end.kind == EndCondition::Kind::Missing ? axis.span : end.span,
              "the spectral axis '{0}' needs {1} = 0 at {0} = {2}", axis.name,
              program.fields[field].name, end_name(side))
      .help("a spectral axis is periodic, or carries a sine series between two zero values");
}

void add_fixed_nodes(End end, const std::vector<EndCondition>& parts, FieldEnds& ends) {
  for (const EndCondition& part : parts) {
    if (!part.gives_value()) continue;
    if (part.where->has_time && ends.geometry[end.axis].end(end.side) != EndKind::Fixed) {
      throw Error(parts.back().span, "which nodes of an end are fixed cannot change in time")
          .help("on an axis of cells, the kind of a condition may");
    }
    ends.fixings.push_back({end, part});
  }
}

FieldEnds read_field_ends(const Program& program, Decider decider, FieldId field) {
  FieldEnds ends;
  for (const AxisId id : program.all_axes().list()) {
    const Axis& axis = program.axes[id];
    PerSide<std::vector<EndCondition>>& parts = ends.parts.emplace_back();
    for (const Side side : both_sides) {
      parts[side] = ConditionReader(program, decider, field, id, side).read();
      for (const EndCondition& part : parts[side])
        check_spectral_end(program, decider, field, axis, side, part);
    }
    ends.geometry.emplace_back(
        axis, id, PerSide<EndKind>{kind_of(axis, parts.lower), kind_of(axis, parts.upper)});
    if (axis.placement != Placement::Nodes) continue;
    for (const Side side : both_sides) add_fixed_nodes({id, side}, parts[side], ends);
  }
  for (const auto& [residual, statement, span, where] : program.fields[field].regions) {
    ends.fixings.push_back(
        {{}, {EndCondition::Kind::Given, residual.value(), 0, statement, span, where}});
  }
  // Only ends share a statement.
  std::ranges::sort(ends.fixings, {}, [](const Fixing& fixing) {
    const End end = fixing.end.value_or(End{});
    return std::tuple(fixing.condition.statement, end.axis.index, end.side);
  });
  ends.fixings = with_regions_merged(ends.fixings, program.field_value(field));
  return ends;
}

}  // namespace

bool Ends::has_scattered_points(FieldId field) const {
  return std::ranges::any_of(fields[field].fixings,
                             [&](const Fixing& fixing) { return is_scattered(field, fixing); });
}

bool Ends::has_scattered_points() const {
  return std::ranges::any_of(first_fields(fields.size()),
                             [&](FieldId field) { return has_scattered_points(field); });
}

Expr Ends::sampled(Expr where, std::optional<End> end, Offset offset) const {
  if (where->axes.empty()) return where;
  if (end) offset[end->axis] = 0;
  const Expr value = Differences(stored).at(where, Location::of_point(offset));
  return end ? stored[end->axis].at_end(value, end->side) : value;
}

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
  Expr is_active = 1;
  for (const Fixing& fixing : fields[field].fixings) {
    if (!is_scattered(field, fixing)) continue;
    Expr is_there = sampled(fixing.condition.where, fixing.end, offset);
    if (const std::optional<End>& end = fixing.end) {
      if (offset[end->axis] * outward(end->side) < 0) continue;
      is_there *= stored[end->axis].is_near_end(end->side, offset[end->axis]);
    }
    is_active *= is_false(is_there);
  }
  return where(is_active, value);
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
