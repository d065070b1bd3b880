#include "compiler/discretize/upwind.h"

#include "compiler/discretize/triangle.h"
#include "dsl/diagnostic.h"
#include "dsl/linear_form.h"

namespace pdec {

bool is_upwind(Expr e) {
  return (e.is(Op::Derivative) || e.is(Op::Divergence)) &&
         (e->difference == Difference::Upwind || e->difference == Difference::Upwind2);
}

Expr with_upwind_signs(const Written& e, Expr right_side, const Program& program) {
  const LinearForm in_equation = linear_form(without_triangles(right_side));
  const LinearForm in_itself = linear_form(without_triangles(e.value));
  Rule rule = [&](Expr node) -> std::optional<Expr> {
    if (!is_upwind(node)) return std::nullopt;
    const LinearForm& source = in_equation.has(node) ? in_equation : in_itself;
    if (!source.has(node)) {
      throw Error(e.span, "'{}' has no side: it is not a term of the equation",
                  to_text(node, program.names(), 60))
          .help("'forward' and 'backward' name a side outright");
    }
    const Expr inner = replace(node.operand(0), rule);
    const Expr speed = linear_form(inner).coefficient(program.field_value());
    if (node.is(Op::Divergence))
      return with_operands(node, {inner, source.coefficient(node), speed});
    const Expr inner_sign = speed.is_number(0) ? 1 : speed;
    return with_operands(node, {inner, source.coefficient(node) * inner_sign});
  };
  return replace(e.value, rule);
}

}  // namespace pdec
