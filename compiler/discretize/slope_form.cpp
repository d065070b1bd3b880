#include "compiler/discretize/slope_form.h"

#include <algorithm>

#include "dsl/linear_form.h"

namespace pdec {
namespace {

bool is_one_sided(Expr e) {
  return e.is(Op::Derivative) &&
         (e->difference == Difference::Forward || e->difference == Difference::Backward);
}

struct Slope {
  int number;
  Expr factor;  // from the difference to the neighbour, to the derivative
};

Slope slope_of(const AxisGeometry& axis, bool is_upper) {
  if (is_upper) return {2 * axis.id() + 1, 1 / axis.gap(1)};
  return {2 * axis.id(), -1 / axis.gap(0)};
}

}  // namespace

// Summation by parts turns the outer difference round.
std::vector<Expr> slope_form_of(Expr part, const Geometry& geometry) {
  const std::size_t slopes = 2 * geometry.size();
  Differences differences(geometry);
  std::vector<Expr> form;
  const LinearForm terms = linear_form(part);
  for (const auto& [factor, outer] : terms.terms()) {
    if (!is_one_sided(outer)) continue;
    const Slope first = slope_of(geometry[outer->axis], outer->difference == Difference::Backward);
    const LinearForm flux = linear_form(outer.operand(0));
    for (const auto& [coefficient, inner] : flux.terms()) {
      if (!is_one_sided(inner) || !inner.operand(0).is(Op::Field)) continue;
      const Slope second =
          slope_of(geometry[inner->axis], inner->difference == Difference::Forward);
      const auto [column, row] = std::minmax(first.number, second.number);
      const Expr product = differences.at(factor * coefficient) * first.factor * second.factor;
      form.resize(slopes * (slopes + 1) / 2);
      form[row * (row + 1) / 2 + column] += row == column ? product : product / 2;
    }
  }
  return form;
}

}  // namespace pdec
