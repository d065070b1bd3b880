#include "compiler/plan/services.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "dsl/diagnostic.h"

namespace pdec {
namespace {

void require_constant_coefficients(const Stencil& row, const StageSystem& stage,
                                   const Names& names) {
  for (const auto& [weight, atom] : row.terms()) {
    if (!atom.is(Op::Spectral)) continue;
    const AxisSet axes = axes_of(atom->offset);
    if (atom.operand(0).is(Op::GridValue) && !weight->axes.meets(axes)) continue;
    throw Error(stage.span,
                "{} is implicit along the spectral axis '{}', and so needs coefficients that are "
                "constant along it",
                stage.title, to_text(axes, names))
        .help(
            "name a part with constant coefficients in 'split', and solve with factorized() or "
            "douglas(); or take an explicit scheme");
  }
}

Expr without_masks(Expr atom) {
  Attributes whole = atom->attributes();
  whole.masks = {};
  return make(atom->op, atom->operands, whole);
}

// Whether the matrix takes each mode of the axis to itself. A sine's slope is a cosine.
bool keeps_modes(const Stencil& matrix, const AxisGeometry& axis) {
  const AxisId id = axis.id();
  return axis.is_spectral() && std::ranges::all_of(matrix.terms(), [&](const Term& term) {
           if (term.atom->masks[id] != Mask{}) return false;
           const Reach reach = reach_of(without_masks(term.atom)).value();
           const bool keeps_sines = reach.offset[id] == 0 && reach.orders[id] % 2 == 0;
           return !term.coefficient->axes.contains(id) && (axis.is_periodic() || keeps_sines);
         });
}

std::string_view how_often(const StageSystem& stage) {
  if (stage.any_row(weights_hold_iterates)) return "for each solve";
  return stage.any_row(weights_vary_in_time) ? "at every step" : "once";
}

}  // namespace

SolverPlan Services::solve_sparse(const StageSystem& stage, AxisSet transformed) {
  add_capacity();
  const std::string modes =
      transformed.empty() ? "" : " in the modes of " + to_text(transformed, plan_.names);
  return {fmt::format("sparse{}, factored {}; a Krylov method if the factors are too large", modes,
                      how_often(stage)),
          {solving_kernel(ServiceKind::SparseSolve, stage, transformed,
                          "sparse solve for " + stage.name)}};
}

SolverPlan Services::solve_spectral(const StageSystem& stage) {
  for (const Stencil& row : stage.rows) require_constant_coefficients(row, stage, plan_.names);
  const AxisSet coupled = stage.coupled_axes();
  AxisSet transformed;
  for (const AxisId axis : coupled.list()) {
    const auto keeps = [&](const Stencil& row) {
      return keeps_modes(row, system_.geometry()[axis]);
    };
    if (std::ranges::all_of(stage.rows, keeps)) transformed |= AxisSet(axis);
  }
  if (coupled.size() > 1 || transformed != coupled || stage.size() > 1)
    return solve_sparse(stage, transformed);

  const std::string axis = to_text(transformed, plan_.names);
  return {fmt::format("a division of each mode along {}, through an FFT", axis),
          {solving_kernel(ServiceKind::SpectralSolve, stage, transformed,
                          fmt::format("spectral solve along {} for {}", axis, stage.name))}};
}

Kernel Services::solving_kernel(ServiceKind kind, const StageSystem& stage, AxisSet transformed,
                                const std::string& label) {
  const MatrixId matrix = add_matrix(stage.fields, stage.rows, stage.span);
  std::vector<Store> stores;
  stores.reserve(stage.size());
  for (int row = 0; row < stage.size(); ++row)
    stores.push_back({stage.results[row], stage.right_sides[row]});
  Kernel kernel =
      call({kind, stage.title, stage.span, matrix, transformed}, label, std::move(stores));
  kernel.legs.front().reads = find_all(plan_.matrices[matrix].kernel, Op::Load);
  return kernel;
}

Expr Services::with_slopes_stored(Expr e, std::vector<Kernel>& kernels) {
  Replacer rewrite([&](Expr part) -> std::optional<Expr> {
    if (!part.is(Op::Spectral)) return std::nullopt;
    const Expr values = rewrite(part.operand(0));
    const ArrayId grid = plan_.arrays.add({"slope", Role::Grid, plan_.all_axes()});
    kernels.push_back(formula_kernel("sample", plan_.all_axes(), {{grid, values}}));
    for (const AxisId axis : axes_of(part->offset).list())
      kernels.push_back(differentiate(grid, part, axis, grid));
    return plan_.arrays.load(grid);
  });
  return rewrite(e);
}

Kernel Services::differentiate(ArrayId grid, Expr derivative, AxisId axis, ArrayId result) {
  const int order = derivative->offset[axis];
  const Service service{.kind = ServiceKind::SpectralDerivative,
                        .span = plan_.axes[axis].axis.span,
                        .transformed = AxisSet(axis),
                        .order = order,
                        .mask = derivative->masks[axis]};
  const std::string label =
      fmt::format("spectral derivative of order {} along {}", order, plan_.names.axes[axis]);
  return call(service, label, {{result, plan_.arrays.load(grid)}});
}

// The runtime picks the positions at which it needs the formula.
Kernel Services::start_values(Expr formula, const Span& span, ArrayId result) {
  AxisSet projected;
  Expr integrand = formula;
  for (const AxisGeometry& axis : system_.geometry()) {
    const std::optional<ArrayId> position = plan_.axes[axis.id()].quadrature_position;
    if (!position) continue;
    projected |= AxisSet(axis.id());
    integrand = substitute(integrand, axis.position(0), plan_.arrays.load(*position));
  }
  if (projected.empty() || formula.is_number(0)) {
    Kernel samples = formula_kernel("start values", system_.all_axes(), {{result, formula}});
    samples.checked = {result};
    return samples;
  }
  if (contains(formula, Op::Spread) ||
      std::ranges::any_of(find_all(formula, Op::Lookup), [&](Expr lookup) {
        return plan_.inputs[lookup->id].kind == Input::Kind::Data;
      })) {
    throw Error(span, "'galerkin' projects a formula, but neither data nor a field with a region")
        .help("leave 'galerkin' out");
  }
  const Service service{ServiceKind::Projection, "", span, add_formulas({integrand}), projected};
  return call(service, "project the start values", {{result, 0}});
}

void Services::measure(Expr number, const Span& span) {
  if (std::ranges::count(plan_.numbers, number, &NumberPlan::number) > 0) return;
  NumberPlan planned{.number = number,
                     .span = span,
                     .result = plan_.arrays.add_scalar(to_text(number, plan_.names))};
  switch (number->number_kind) {
    case NumberKind::Sign: planned.matrix = sign_matrix(FieldId(number->id), span); break;
    case NumberKind::Gamma1:
    case NumberKind::Gamma2: measure_energy(planned); break;
    case NumberKind::Norm:
    case NumberKind::MaxDiagonal:
      planned.matrix = matrix_at_start({static_cast<int>(number.operand(0)->number)}, span);
      if (number->through_mass) planned.relative_to = matrix_at_start({mass_operator}, span);
  }
  plan_.numbers.push_back(std::move(planned));
}

MatrixId Services::sign_matrix(FieldId field, const Span& span) {
  const auto is_own = [&](const Term& term) { return reach_of(term.atom).value().field == field; };
  const Stencil row = with_coefficients_frozen(system_.fields[field].sign_test.value());
  return add_matrix({field}, {partition(row, is_own).first}, span);
}

void Services::measure_energy(NumberPlan& number) {
  if (system_.is_nonlinear(whole_operator)) {
    throw Error(
        number.span,
        "this scheme needs {}, but no bound holds for all solutions of a nonlinear equation",
        to_text(number.number, plan_.names))
        .help("give 'sigma' yourself");
  }
  std::vector<int> implicit_parts = system_.summands(whole_operator);
  std::erase(implicit_parts, 0);
  number.matrix = matrix_at_start({0}, number.span);
  number.relative_to = matrix_at_start(implicit_parts, number.span);
  if (!system_.slope_form.empty()) number.slope_form = add_formulas(system_.slope_form);
  add_capacity();
}

MatrixId Services::sizes_of_right_side(const Span& span) {
  Stencils rows = sum_of({whole_operator});
  for (Stencil& row : rows) row = with_coefficients_frozen(row);
  return add_matrix(system_.all_fields(), rows, span);
}

MatrixId Services::matrix_at_start(const std::vector<int>& ids, const Span& span) {
  return add_matrix(system_.all_fields(), sum_of(ids), span);
}

// The mass operator is inverted, and so gets a row for each idle unknown too.
Stencils Services::sum_of(const std::vector<int>& ids) const {
  Stencils rows;
  for (const FieldId field : system_.all_fields()) {
    Stencil sum;
    for (const int id : ids) {
      sum.add(1, system_.jacobians.at(id)[field]);
      if (id == mass_operator)
        sum.add(1 - system_.ends.unless_idle(1, field), grid_value(field, {}, system_.all_axes()));
    }
    rows.push_back(sum.pruned());
  }
  return rows;
}

// Iterates that are still in the weights are the fields as they are at the time. Only a matrix that
// is measured at the start has any.
MatrixId Services::add_matrix(const std::vector<FieldId>& fields, const std::vector<Stencil>& rows,
                              const Span& span) {
  std::vector<Expr> weights;
  std::vector<MatrixTerm> terms;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (const auto& [weight, atom] : rows[row].terms()) {
      weights.push_back(with_slopes_stored(plan_.at_current_state(weight), start_slopes_));
      terms.push_back(term_of(fields[row], atom, fields, span));
    }
  }
  return add_formulas(weights, fields, std::move(terms));
}

MatrixTerm Services::term_of(FieldId row, Expr atom, const std::vector<FieldId>& fields,
                             const Span& span) {
  if (const std::optional<Reach> reach = reach_of(without_masks(atom)))
    return {row, *reach, atom->masks};
  const MatrixId inner = add_matrix(fields, {linear_form(atom.operand(0))}, span);
  return {row, {.field = fields.front(), .orders = atom->offset}, atom->masks, inner};
}

MatrixId Services::add_formulas(const std::vector<Expr>& weights, std::vector<FieldId> fields,
                                std::vector<MatrixTerm> terms) {
  const AxisSet axes = system_.all_axes();
  terms.resize(weights.size());
  Matrix matrix{formula_kernel("weights", axes, {}), std::move(fields), std::move(terms)};
  for (std::size_t term = 0; term < weights.size(); ++term) {
    if (rows_.size() == term) {
      rows_.push_back(
          plan_.arrays.add({fmt::format("weights{}", term), Role::Row, AxisSet(axes.last())}));
    }
    matrix.kernel.legs.front().stores.push_back({rows_[term], weights[term]});
    matrix.varies_in_time |= weights[term]->has_time;
    matrix.holds_iterates |= weights[term]->has_iterate;
    if (const std::optional<MatrixId> inner = matrix.terms[term].inner) {
      matrix.varies_in_time |= plan_.matrices[*inner].varies_in_time;
      matrix.holds_iterates |= plan_.matrices[*inner].holds_iterates;
    }
  }
  // One that reads grids is its own, since they get their places with those of its step.
  std::vector<Matrix>& all = plan_.matrices;
  const auto twin = matrix.holds_iterates ? all.end() : std::ranges::find(all, matrix);
  const MatrixId id(twin - all.begin());
  if (twin == all.end()) all.push_back(std::move(matrix));
  return id;
}

MatrixId Services::add_diagonal(const std::function<Expr(FieldId)>& weight) {
  std::vector<Expr> weights;
  std::vector<MatrixTerm> terms;
  for (const FieldId field : system_.all_fields()) {
    weights.push_back(weight(field));
    terms.push_back({field, {field}});
  }
  return add_formulas(weights, system_.all_fields(), std::move(terms));
}

MatrixId Services::activity() {
  return add_diagonal([&](FieldId field) { return system_.ends.unless_idle(1, field); });
}

void Services::add_capacity() {
  plan_.capacity = add_diagonal([&](FieldId field) {
    const Expr size = pdec::call(Function::Abs, system_.fields[field].capacity);
    return choose(system_.ends.unless_idle(1, field), size, 1);
  });
}

// Stages with the same matrix share a service, and so its factors.
Kernel Services::call(const Service& service, const std::string& label, std::vector<Store> stores) {
  const auto identity = [](const Service& one) {
    return std::tuple(one.kind, one.matrix, one.transformed, one.order, one.mask);
  };
  std::vector<Service>& all = plan_.services;
  if (std::ranges::count(all, identity(service), identity) == 0) all.push_back(service);
  Kernel kernel = formula_kernel(label, system_.all_axes(), std::move(stores));
  kernel.service = ServiceId(std::ranges::find(all, identity(service), identity) - all.begin());
  return kernel;
}

}  // namespace pdec
