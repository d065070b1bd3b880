// The boundary statement: which ends it speaks of, and its equation at each.
#include "dsl/resolve_statement.h"

namespace pdec {
namespace {

std::vector<End> ends_named(const syntax::Boundary& syntax, ProgramScope& scope,
                            Resolver& resolver) {
  if (syntax.end && syntax.end->value) {
    return {scope.resolve_end(syntax.end->name, *syntax.end->value, resolver)};
  }
  std::vector<End> ends;
  for (const AxisId axis : scope.use_all_axes().list()) {
    if (scope.program().axes[axis].periodic) continue;
    for (const Side side : both_sides) ends.push_back({axis, side});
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
  return fields_in(slopes.empty() ? residual : slopes.front()).front();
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

}  // namespace

FieldId resolve_field(const syntax::Word& name, ProgramScope& scope, const Resolver& resolver) {
  const std::optional<Expr> value = scope.value(name);
  if (!value) throw resolver.unknown_name(name);
  if (!value->is(Op::Field)) throw Error(name.span, "'{}' is not a field", name.text);
  return FieldId((*value)->id);
}

void resolve_boundary(const syntax::Boundary& syntax, int order, ProgramScope& scope,
                      Resolver& resolver) {
  if (syntax.where) throw not_supported(syntax.where->span, "'where' in a boundary statement");
  const std::vector<Conditions*> freed = freed_by(syntax, scope, resolver);
  const std::vector<End> ends = ends_named(syntax, scope, resolver);
  // With only periodic axes the statement says nothing, but its names must still be right.
  if (ends.empty() && syntax.condition) residual_at({}, *syntax.condition, scope, resolver);
  for (const End end : ends) {
    Condition condition{.statement = order, .span = syntax.span};
    for (Conditions* conditions : freed) (*conditions)[end.axis][end.side] = condition;
    if (!syntax.condition) continue;
    condition.residual = residual_at(end, *syntax.condition, scope, resolver);
    Field& owner = scope.program().fields[owner_of(*condition.residual)];
    owner.conditions[end.axis][end.side] = std::move(condition);
  }
}

}  // namespace pdec
