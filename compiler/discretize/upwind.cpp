#include "compiler/discretize/upwind.h"

#include <algorithm>

#include "compiler/discretize/triangle.h"
#include "dsl/calculus.h"
#include "dsl/diagnostic.h"
#include "dsl/linear_form.h"

namespace pdec {

namespace {

bool holds_upwind(Expr e) {
  return std::ranges::any_of(find_all(e, Op::Derivative), is_upwind) ||
         std::ranges::any_of(find_all(e, Op::Divergence), is_upwind);
}

// A plain variable stands in for the node, so that a nonlinear one is found in a branch too.
std::optional<Expr> total_coefficient(Expr node, Expr terms) {
  const Expr marker = leaf(Op::Stage, 0);
  const LinearForm form = linear_form_in(substitute(without_triangles(terms), node, marker),
                                         [&](Expr part) { return part == marker; });
  if (!form.has(marker) || holds_upwind(form.coefficient(marker))) return std::nullopt;
  return form.coefficient(marker);
}

// de/du, for the equation's own field, or else the first that stands undifferentiated in `e`.
Expr speed_of(Expr e, FieldId own, const Program& program) {
  Expr speed = partial_derivative(e, program.field_value(own));
  for (const FieldId other : fields_in(e)) {
    if (speed.is_number(0)) speed = partial_derivative(e, program.field_value(other));
  }
  return speed;
}

}  // namespace

bool is_upwind(Expr e) {
  return (e.is(Op::Derivative) || e.is(Op::Divergence)) &&
         (e->difference == Difference::Upwind || e->difference == Difference::Upwind2);
}

Expr with_upwind_signs(const Written& e, const std::vector<SignSource>& sources,
                       const Program& program) {
  Replacer rewrite([&](Expr node) -> std::optional<Expr> {
    if (!is_upwind(node)) return std::nullopt;
    for (const auto& [field, terms] : sources) {
      const std::optional<Expr> coefficient = total_coefficient(node, terms);
      if (!coefficient) continue;
      const Expr inner = rewrite(node.operand(0));
      const Expr speed = speed_of(inner, field, program);
      if (node.is(Op::Divergence)) return with_operands(node, {inner, *coefficient, speed});
      return with_operands(node, {inner, *coefficient * (speed.is_number(0) ? 1 : speed)});
    }
    throw Error(e.span, "'{}' has no side: it is not a term of the equation",
                to_text(node, program.names(), 60))
        .help("'forward' and 'backward' name a side outright");
  });
  return rewrite(e.value);
}

}  // namespace pdec
