#include "compiler/plan/services.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "dsl/diagnostic.h"

namespace pdec {
namespace {

void require_constant_coefficients(const StageSystem& stage, const Names& names) {
  for (const auto& [weight, atom] : stage.matrix.terms()) {
    if (!atom.is(Op::Spectral)) continue;
    const AxisSet axes = axes_of(atom->offset);
    if (reach_of(atom) && !weight->axes.meets(axes)) continue;
    throw Error(stage.span,
                "{} is implicit along the spectral axis '{}', and so needs coefficients that are "
                "constant along it",
                stage.title, to_text(axes, names))
        .help(
            "name a part with constant coefficients in 'split', and solve with factorized() or "
            "douglas(); or take an explicit scheme");
  }
}

// Whether the matrix takes each mode of the axis to itself. A sine's slope is a cosine.
bool keeps_modes(const Stencil& matrix, const AxisGeometry& axis) {
  const AxisId id = axis.id();
  return axis.is_spectral() && std::ranges::all_of(matrix.terms(), [&](const Term& term) {
           const Reach reach = reach_of(term.atom).value();
           const bool keeps_sines = reach.offset[id] == 0 && reach.orders[id] % 2 == 0;
           return !term.coefficient->axes.contains(id) && (axis.is_periodic() || keeps_sines);
         });
}

std::string_view how_often(const Stencil& matrix) {
  return weights_vary_in_time(matrix) ? "at every step" : "once";
}

}  // namespace

SolverPlan Services::solve_sparse(const StageSystem& stage, AxisSet transformed) {
  add_capacity();
  const Service service{ServiceKind::SparseSolve, stage.title, stage.span,
                        add_matrix(stage.matrix, stage.span), transformed};
  const std::string modes =
      transformed.empty() ? "" : " in the modes of " + to_text(transformed, plan_.names);
  return {fmt::format("sparse{}, factored {}; a Krylov method if the factors are too large", modes,
                      how_often(stage.matrix)),
          call(service, "sparse solve for " + stage.name, stage.right_side, stage.result)};
}

SolverPlan Services::solve_spectral(const StageSystem& stage) {
  require_constant_coefficients(stage, plan_.names);
  const AxisSet coupled = coupled_axes(stage.matrix);
  AxisSet transformed;
  for (const AxisId axis : coupled.list()) {
    if (keeps_modes(stage.matrix, system_.geometry[axis])) transformed |= AxisSet(axis);
  }
  if (coupled.size() > 1 || transformed != coupled) return solve_sparse(stage, transformed);
  const Service service{ServiceKind::SpectralSolve, stage.title, stage.span,
                        add_matrix(stage.matrix, stage.span), transformed};
  const std::string axis = to_text(transformed, plan_.names);
  return {fmt::format("a division of each mode along {}, through an FFT", axis),
          call(service, fmt::format("spectral solve along {} for {}", axis, stage.name),
               stage.right_side, stage.result)};
}

Kernel Services::differentiate(ArrayId grid, AxisId axis, int order, ArrayId result) {
  const Service service{.kind = ServiceKind::SpectralDerivative,
                        .span = plan_.axes[axis].axis.span,
                        .transformed = AxisSet(axis),
                        .order = order};
  const std::string label =
      fmt::format("spectral derivative of order {} along {}", order, plan_.names.axes[axis]);
  return call(service, label, plan_.arrays.load(grid), result);
}

// The runtime picks the positions at which it needs the formula.
Kernel Services::start_values(Expr formula, const Span& span, ArrayId result) {
  AxisSet projected;
  Expr integrand = formula;
  for (const AxisGeometry& axis : system_.geometry) {
    const std::optional<ArrayId> position = plan_.axes[axis.id()].quadrature_position;
    if (!position) continue;
    projected |= AxisSet(axis.id());
    integrand = substitute(integrand, axis.position(0), plan_.arrays.load(*position));
  }
  if (projected.empty() || formula.is_number(0)) {
    Kernel samples = formula_kernel("start values", system_.all_axes(), {{result, formula}});
    samples.checked = result;
    return samples;
  }
  const Service service{ServiceKind::Projection, "", span, add_formulas({integrand}), projected};
  return call(service, "project the start values", 0, result);
}

void Services::measure(Expr number, const Span& span) {
  if (std::ranges::count(plan_.numbers, number, &NumberPlan::number) > 0) return;
  const bool is_sign = number->number_kind == NumberKind::Sign;
  const bool is_gamma =
      number->number_kind == NumberKind::Gamma1 || number->number_kind == NumberKind::Gamma2;
  const int id = is_gamma ? 0 : static_cast<int>(number.operand(0)->number);
  NumberPlan planned{
      .number = number,
      .span = span,
      .result = plan_.arrays.add_scalar(to_text(number, plan_.names)),
      .matrix = is_sign ? add_matrix(with_coefficients_frozen(system_.sign_test.value()), span)
                        : matrix_of(id, span)};
  if (number->through_mass) planned.relative_to = matrix_of(mass_operator, span);
  if (is_gamma) {
    std::vector<int> implicit_parts = system_.summands(whole_operator);
    std::erase(implicit_parts, 0);
    planned.relative_to = add_matrix(sum_of(implicit_parts), span);
    if (!system_.slope_form.empty()) planned.slope_form = add_formulas(system_.slope_form);
    add_capacity();
  }
  plan_.numbers.push_back(std::move(planned));
}

MatrixId Services::sizes_of_right_side(const Span& span) {
  return add_matrix(with_coefficients_frozen(sum_of(system_.summands(whole_operator))), span);
}

MatrixId Services::matrix_of(int id, const Span& span) {
  return add_matrix(sum_of(system_.summands(id)), span);
}

Stencil Services::sum_of(const std::vector<int>& ids) const {
  Stencil sum;
  for (const int id : ids) sum.add(1, system_.stencil(id).without_constant());
  return sum.pruned();
}

MatrixId Services::add_matrix(const Stencil& stencil, const Span& span) {
  std::vector<Expr> weights;
  std::vector<Reach> reaches;
  for (const auto& [weight, atom] : stencil.terms()) {
    const std::optional<Reach> reach = reach_of(atom);
    if (!reach) {
      throw not_supported(span,
                          "the rows of an operator with a coefficient that varies inside a "
                          "spectral derivative")
          .help("norm, maxdiag and the gammas need them: give the scheme's parameters as numbers");
    }
    weights.push_back(weight);
    reaches.push_back(*reach);
  }
  return add_formulas(weights, std::move(reaches));
}

MatrixId Services::add_formulas(const std::vector<Expr>& weights, std::vector<Reach> reaches) {
  const AxisSet axes = system_.all_axes();
  reaches.resize(weights.size());
  Matrix matrix{formula_kernel("weights", axes, {}), std::move(reaches)};
  for (std::size_t term = 0; term < weights.size(); ++term) {
    if (rows_.size() == term) {
      rows_.push_back(
          plan_.arrays.add({fmt::format("weights{}", term), Role::Row, AxisSet(axes.last())}));
    }
    matrix.kernel.legs.front().stores.push_back({rows_[term], weights[term]});
    matrix.varies_in_time |= weights[term]->has_time;
  }
  std::vector<Matrix>& all = plan_.matrices;
  if (std::ranges::count(all, matrix) == 0) all.push_back(matrix);
  return MatrixId(std::ranges::find(all, matrix) - all.begin());
}

void Services::add_capacity() {
  plan_.capacity = add_formulas({pdec::call(Function::Abs, system_.capacity)});
}

// Stages with the same matrix share a service, and so its factors.
Kernel Services::call(const Service& service, const std::string& label, Expr input,
                      ArrayId result) {
  const auto identity = [](const Service& one) {
    return std::tuple(one.kind, one.matrix, one.transformed, one.order);
  };
  std::vector<Service>& all = plan_.services;
  if (std::ranges::count(all, identity(service), identity) == 0) all.push_back(service);
  Kernel kernel = formula_kernel(label, system_.all_axes(), {{result, input}});
  kernel.service = ServiceId(std::ranges::find(all, identity(service), identity) - all.begin());
  return kernel;
}

}  // namespace pdec
