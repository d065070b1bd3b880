// The boundary statement: which ends or which region it speaks of, and its equation at each.
#include <algorithm>
#include <unordered_set>

#include "dsl/linear_form.h"
#include "dsl/resolve_statement.h"

namespace pdec {
namespace {

bool is_centre(End end, const Program& program) {
  return end.side == Side::Lower && program.axes[end.axis].has_centre;
}

std::vector<End> ends_named(const syntax::Boundary& syntax, ProgramScope& scope,
                            Resolver& resolver) {
  const Program& program = scope.program();
  if (syntax.end && syntax.end->value) {
    const End end = scope.resolve_end(syntax.end->name, *syntax.end->value, resolver);
    if (!is_centre(end, program)) return {end};
    throw Error(syntax.end->span, "{} = 0 is a centre of symmetry, and not an end",
                program.axes[end.axis].name)
        .help("leave this statement out: the slope there is zero by itself");
  }
  std::vector<End> ends;
  for (const AxisId axis : scope.use_all_axes().list()) {
    for (const Side side : both_sides) {
      if (!program.axes[axis].periodic && !is_centre({axis, side}, program))
        ends.push_back({axis, side});
    }
  }
  return ends;
}

Expr residual_at(End end, const syntax::Equality& condition, ProgramScope& scope,
                 Resolver& resolver) {
  scope.set_end(end);
  const Expr left = resolver.resolve(condition.left);
  const Expr residual = left - resolver.resolve(condition.right);
  scope.set_end(std::nullopt);
  if (!residual->has_field) {
    throw Error(condition.span, "this condition names no field")
        .help("write it as in 'boundary x = 0: u = 1'");
  }
  require_no_tuple(residual, condition.span, "a boundary condition");
  return require_pointwise(residual, condition.span, "a boundary condition").value;
}

// The field that it differentiates, or else the first that it names.
FieldId owner_of(Expr residual) {
  const std::vector<Expr> slopes = find_all(residual, Op::Derivative);
  const auto slope = std::ranges::find_if(slopes, [](Expr one) { return one->has_field; });
  return fields_in(slope == slopes.end() ? residual : *slope).front();
}

std::vector<Conditions*> freed_by(const syntax::Boundary& syntax, ProgramScope& scope,
                                  const Resolver& resolver) {
  PerField<Field>& fields = scope.program().fields;
  std::vector<Conditions*> freed;
  freed.reserve(fields.size() + 1);
  for (const syntax::Word& name : syntax.free_fields) {
    freed.push_back(&fields[resolve_field(name, scope, resolver)].conditions);
  }
  if (!freed.empty() || syntax.condition) return freed;
  for (Field& field : fields) freed.push_back(&field.conditions);
  freed.push_back(&scope.conditions_of_later_fields());
  return freed;
}

bool is_comparison(Expr e) {
  return e.is(Op::Less) || e.is(Op::LessEqual) || e.is(Op::Equal) || e.is(Op::NotEqual);
}

// As `and`, `or` and `not` make them.
bool is_truth_value(Expr e) {
  std::vector<Expr> open = {e};
  std::unordered_set<Expr, ExprHash> seen;
  while (!open.empty()) {
    const Expr part = open.back();
    open.pop_back();
    if (is_comparison(part) || part.is_number(0) || part.is_number(1) || !seen.insert(part).second)
      continue;
    if (!part.is(Op::If) && !part.is(Op::Multiply)) return false;
    open.insert(open.end(), part->operands.end() - 2, part->operands.end());  // branches or factors
  }
  return true;
}

// So that rounding does not decide on which side of a line the points on it lie.
Expr with_tolerances(Expr condition, const Span& span, Program& program) {
  Replacer rewrite([&](Expr part) -> std::optional<Expr> {
    if (part->axes.empty() || part->free_counters != 0 || part.is(Op::Average)) return part;
    if (!is_comparison(part) || std::ranges::all_of(part->operands, is_truth_value))
      return std::nullopt;
    const Expr excess = rewrite(part.operand(0)) - rewrite(part.operand(1));
    auto known = std::ranges::find(program.spreads, excess, &Written::value);
    if (known == program.spreads.end()) known = program.spreads.insert(known, {excess, span});
    const Expr tolerance =
        1e-12 * leaf(Op::Spread, static_cast<int>(known - program.spreads.begin()));
    if (part.is(Op::Less)) return less(excess, -tolerance);
    if (part.is(Op::NotEqual)) return less(tolerance, call(Function::Abs, excess));
    return make(Op::LessEqual,
                {part.is(Op::Equal) ? call(Function::Abs, excess) : excess, tolerance});
  });
  return rewrite(condition);
}

Expr resolve_where(const syntax::Boundary& syntax, ProgramScope& scope, Resolver& resolver) {
  if (!syntax.where) return 1;
  const auto [condition, span] =
      require_formula(resolver.resolve(*syntax.where), syntax.where->span, "what follows 'where'");
  return is_true(with_tolerances(condition, span, scope.program()));
}

void add_region(Condition region, const syntax::Boundary& syntax, ProgramScope& scope,
                Resolver& resolver) {
  const Error not_a_value =
      Error(syntax.span, "a region takes the value of a field, as in 'boundary where x > 1: u = 0'")
          .help("for a part of an end, name the end: 'boundary y = 0 where x > 1: ...'");
  if (!syntax.condition) throw Error(not_a_value);
  scope.use_all_axes();
  const Expr residual = residual_at(End{}, *syntax.condition, scope, resolver);
  const LinearForm form = linear_form(residual).pruned();
  if (form.terms().size() != 1 || !form.terms().front().atom.is(Op::Field))
    throw Error(not_a_value);
  if (region.where->has_time) throw Error(syntax.where->span, "a region cannot move in time");
  region.residual = residual;
  scope.program().fields[form.terms().front().atom->id].regions.push_back(std::move(region));
}

void add_condition(const Condition& condition, End end, Conditions& conditions) {
  std::vector<Condition>& all = conditions[end.axis][end.side];
  if (condition.where.is_number(1)) all.clear();
  all.push_back(condition);
}

}  // namespace

FieldId resolve_field(const syntax::Word& name, ProgramScope& scope, const Resolver& resolver) {
  const std::optional<Expr> value = scope.value(name);
  if (!value) throw resolver.unknown_name(name);
  if (!value->is(Op::Field)) throw Error(name.span, "'{}' is not a field", name.text);
  return FieldId((*value)->id);
}

void resolve_boundary(const syntax::Boundary& syntax, int order, ProgramScope& scope,
                      Resolver& resolver) {
  Condition condition{
      .statement = order, .span = syntax.span, .where = resolve_where(syntax, scope, resolver)};
  if (syntax.where && !syntax.end) return add_region(std::move(condition), syntax, scope, resolver);
  const std::vector<Conditions*> freed = freed_by(syntax, scope, resolver);
  const std::vector<End> ends = ends_named(syntax, scope, resolver);
  // With only periodic axes the statement says nothing, but its names must still be right.
  if (ends.empty() && syntax.condition) residual_at(End{}, *syntax.condition, scope, resolver);
  for (const End end : ends) {
    for (Conditions* conditions : freed) add_condition(condition, end, *conditions);
    if (!syntax.condition) continue;
    condition.residual = residual_at(end, *syntax.condition, scope, resolver);
    add_condition(condition, end, scope.program().fields[owner_of(*condition.residual)].conditions);
  }
}

void add_centres(Program& program) {
  for (const AxisId axis : program.all_axes().list()) {
    if (!program.axes[axis].has_centre) continue;
    for (const FieldId field : program.all_fields()) {
      const Expr slope = make(Op::Derivative, {program.field_value(field)}, {.axis = axis});
      add_condition({.residual = slope, .span = program.axes[axis].span}, {axis, Side::Lower},
                    program.fields[field].conditions);
    }
  }
}

}  // namespace pdec
