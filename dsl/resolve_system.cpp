// Which field an equation or a part belongs to.
#include <fmt/ranges.h>

#include <algorithm>

#include "dsl/calculus.h"
#include "dsl/linear_form.h"
#include "dsl/resolve.h"
#include "dsl/resolve_statement.h"

namespace pdec {
namespace {

void assign(const Written& equation, const std::vector<FieldId>& candidates, Program& program) {
  const auto is_vacant = [&](FieldId id) { return !program.fields[id].equation; };
  if (const auto vacant = std::ranges::find_if(candidates, is_vacant); vacant != candidates.end()) {
    program.fields[*vacant].equation = equation;
    return;
  }
  const Field& field = program.fields[candidates.back()];
  const Span& first = field.equation.value().span;
  throw Error(equation.span, "'{}' already has an equation", field.name)
      .help("see {}:{}", first.source->name, first.line());
}

void check_tuples(const Written& part, std::size_t field_count) {
  for (const Expr tuple : find_all(part.value, Op::Tuple)) {
    if (tuple->operands.size() == field_count) continue;
    throw Error(part.span, "this tuple has {} members, but the program has {} field{}",
                tuple->operands.size(), field_count, field_count == 1 ? "" : "s")
        .help("a tuple has a member for each field, in their order; 0 leaves one out");
  }
  const LinearForm form = linear_form_in(part.value, [](Expr e) { return e.is(Op::Tuple); });
  if (form.constant().is_number(0)) return;
  throw Error(part.span, "a tuple can be added only to another tuple");
}

}  // namespace

std::vector<FieldId> advanced_fields(Expr equation) {
  Expr highest;
  for (const Expr rate : find_all(equation, Op::TimeDerivative)) {
    if (rate->time_order == equation->time_order) highest += rate;
  }
  return fields_in(highest);
}

// An equation that advances only one field has no choice, and so goes first.
void assign_equations(const std::vector<Written>& equations, Program& program) {
  for (const bool has_choice : {false, true}) {
    for (const Written& equation : equations) {
      const std::vector<FieldId> advanced = advanced_fields(equation.value);
      if ((advanced.size() != 1) != has_choice) continue;
      assign(equation, advanced.empty() ? program.all_fields() : advanced, program);
    }
  }
}

Part resolve_part(const Written& part, const Program& program) {
  Part resolved{PerField<Expr>(program.fields.size()), part.span};
  if (contains(part.value, Op::Tuple)) {
    check_tuples(part, program.fields.size());
    for (const FieldId id : program.all_fields()) resolved.values[id] = component(part.value, id);
    return resolved;
  }
  const std::vector<FieldId> held = fields_in(part.value);
  if (held.size() != 1 && program.fields.size() > 1) {
    throw Error(part.span, "this part holds {}, so it is not clear whose equation it belongs to",
                held.empty() ? "no field" : "several fields")
        .help("write it as a tuple: (for {})", fmt::join(program.names().fields, ", for "));
  }
  resolved.values[held.empty() ? FieldId() : held.front()] = part.value;
  return resolved;
}

}  // namespace pdec
