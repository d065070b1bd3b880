#include "compiler/discretize/placement.h"

#include <algorithm>

#include "compiler/discretize/differences.h"
#include "compiler/discretize/equation.h"
#include "dsl/diagnostic.h"
#include "dsl/linear_form.h"

namespace pdec {
namespace {

bool is_spectral_derivative(Expr e, const Program& program) {
  return follows_the_axis(e) && program.axes[e->axis].spectral != Spectral::No;
}

std::vector<Expr> stencil_operations(Expr e) {
  std::vector<Expr> all;
  for (const Op op : {Op::Derivative, Op::Divergence, Op::Shift, Op::Triangle}) {
    std::ranges::copy(find_all(e, op), std::back_inserter(all));
  }
  return all;
}

void check_triangle(Expr triangle, const Span& span, const Program& program) {
  if (triangle.operand(0)->is_nonlinear) {
    throw Error(span, "'lower' and 'upper' are for linear operators, but '{}' is not linear",
                to_text(triangle.operand(0), program.names(), 60));
  }
}

// A sine series fits only what is zero at both ends. The slope of one is not, but may be
// differentiated once more as it stands.
bool fits_sine_series(Expr e, AxisId axis, const Program& program) {
  const Expr at_zero = replace(
      e, [](Expr part) { return part.is(Op::Field) ? std::optional<Expr>(0) : std::nullopt; });
  if (!at_zero.is_number(0)) return false;
  const LinearForm form = linear_form(e);
  return std::ranges::all_of(form.terms(), [&](const Term& term) {
    if (!term.atom->derivative_axes.contains(axis)) return true;
    return is_spectral_derivative(term.atom, program) && !term.coefficient->axes.contains(axis) &&
           fits_sine_series(term.atom.operand(0), axis, program);
  });
}

void check_sine_series(Expr operation, AxisId axis, const Span& span, const Program& program) {
  const Expr inner = operation.operand(0);
  if (is_spectral_derivative(operation, program) && operation->axis == axis) {
    if (fits_sine_series(inner, axis, program)) return;
  } else if (inner->derivative_order[axis] == 0 ||
             !with_operands(operation, {program.field_value({})})->derivative_axes.contains(axis)) {
    return;
  }
  const std::string& name = program.axes[axis].name;
  throw Error(span, "'{}' is not zero at the ends of '{}', so it has no sine series",
              to_text(inner, program.names(), 60), name)
      .help("multiply out by the product rule, as in c*d(u, {0}, {0}) + d(c, {0})*d(u, {0})", name);
}

}  // namespace

void check_placement(const Written& e, const Program& program) {
  for (const Expr operation : stencil_operations(e.value)) {
    if (operation.is(Op::Triangle)) {
      check_triangle(operation, e.span, program);
      continue;
    }
    if (is_spectral_derivative(operation, program) && !operation->has_field) {
      throw Error(e.span, "data have no derivative along the spectral axis '{}'",
                  program.axes[operation->axis].name)
          .help("give the derivative as data of its own");
    }
    if (contains(operation, Op::Triangle)) {
      throw Error(e.span, "'lower' and 'upper' cannot stand inside a derivative or a shift");
    }
    for (const AxisId id : operation->derivative_axes.list()) {
      const Axis& axis = program.axes[id];
      if (axis.spectral == Spectral::No || axis.periodic || !operation->has_field) continue;
      check_sine_series(operation, id, e.span, program);
    }
  }
}

}  // namespace pdec
