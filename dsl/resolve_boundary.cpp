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
  return require_pointwise(residual, condition.span, "a boundary condition").value;
}

}  // namespace

void require_field(const syntax::Word& name, ProgramScope& scope, const Resolver& resolver) {
  const std::optional<Expr> value = scope.value(name);
  if (!value) throw resolver.unknown_name(name);
  if (!value->is(Op::Field)) throw Error(name.span, "'{}' is not a field", name.text);
}

void resolve_boundary(const syntax::Boundary& syntax, int order, ProgramScope& scope,
                      Resolver& resolver) {
  if (syntax.where) throw not_supported(syntax.where->span, "'where' in a boundary statement");
  for (const syntax::Word& name : syntax.free_fields) require_field(name, scope, resolver);
  const std::vector<End> ends = ends_named(syntax, scope, resolver);
  // With only periodic axes the statement says nothing, but its names must still be right.
  if (ends.empty() && syntax.condition) residual_at({}, *syntax.condition, scope, resolver);
  for (const End end : ends) {
    Condition condition{.statement = order, .span = syntax.span};
    if (syntax.condition) condition.residual = residual_at(end, *syntax.condition, scope, resolver);
    scope.program().field.conditions[end.axis][end.side] = std::move(condition);
  }
}

}  // namespace pdec
