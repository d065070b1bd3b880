#include "compiler/plan/stages.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace pdec {
namespace {

bool has_uniform_weights(const Stencil& stencil) {
  return std::ranges::all_of(stencil.terms(), [](const Term& term) {
    return term.coefficient->axes.empty() && term.atom.is(Op::GridValue);
  });
}

}  // namespace

StageBuilder::StageBuilder(const System& system, Services& services, Plan& plan)
    : system_(system),
      services_(services),
      plan_(plan),
      tables_(plan.arrays, system.all_axes().last()),
      sweeps_(system, plan, tables_),
      solvers_(sweeps_, services) {}

StageKernels StageBuilder::build(const Method& method, const Step& step,
                                 std::optional<ArrayId> other_layer, Direction first) {
  const std::vector<Operation> operations = choose_increments(system_, step);
  Names names = plan_.names;
  for (const Operation& operation : operations) names.stages.push_back(operation.name);
  sweeps_.begin_step(first);
  grids_ = {plan_.field, other_layer.value_or(plan_.field)};
  derivatives_.clear();
  for (const Operation& operation : std::span(operations).subspan(given_stages)) {
    const Expr right_side = lower(operation.right_side);
    const std::string right_text = operation_text(operation.right_side, names);
    if (operation.matrix.is_zero()) {
      grids_.push_back(add_formula(operation.name, right_side));
      built_.notes.push_back(fmt::format("{} = {}", operation.name, right_text));
      continue;
    }
    const std::string title =
        fmt::format("the stage '{}' of '{}'", step.stages[operation.stage].name, method.name);
    SolverPlan solver = solver_for(operation, {operation.name, title, method.span}, right_side);
    built_.notes.push_back(fmt::format("{} = {}\n    solver: {}",
                                       operation_text(operation.matrix, names), right_text,
                                       solver.description));
    built_.kernels.push_back(std::move(solver.kernel));
  }
  built_.result = grids_.back();
  return std::exchange(built_, {});
}

ArrayId StageBuilder::add_formula(const std::string& name, Expr value) {
  const ArrayId grid = new_grid(name);
  built_.kernels.push_back(formula_kernel(name, system_.all_axes(), {{grid, value}}));
  return grid;
}

// The right-hand side gets a kernel of its own for now; fusion decides where it is computed.
SolverPlan StageBuilder::solver_for(const Operation& operation, StageSystem stage,
                                    Expr right_side) {
  stage.matrix = matrix_of(operation.matrix);
  const auto is_identity = [](const Term& term) { return term.atom.is(Op::Stage); };
  stage.needs_pivoting =
      system_.time_order == 0 && std::ranges::none_of(operation.matrix.terms(), is_identity);
  stage.right_side =
      plan_.arrays.load(add_formula("the right-hand side of " + operation.name, right_side));
  stage.result = grids_.emplace_back(new_grid(operation.name));
  return solvers_.plan(stage);
}

Stencil StageBuilder::matrix_of(const LinearForm& matrix) const {
  Stencil sum;
  for (const auto& [weight, atom] : matrix.terms()) {
    if (atom.is(Op::Stage)) {
      sum.add(weight, grid_value({}, system_.all_axes()));
    } else {
      sum.add(weight, weights_of(atom->id, atom.operand(0)));
    }
  }
  return sum.pruned();
}

Stencil StageBuilder::weights_of(int id, Expr time) const {
  Stencil weights;
  for (const auto& [coefficient, atom] : system_.stencil(id).terms()) {
    weights.add(at_time(coefficient, time), at_time(atom, time));
  }
  return weights;
}

Expr StageBuilder::lower(const LinearForm& right_side) {
  LinearForm loads(right_side.constant());
  std::vector<Expr> operators;  // each at a time, with no argument yet
  ExprMap<LinearForm> arguments;
  for (const auto& [weight, atom] : right_side.terms()) {
    if (atom.is(Op::Stage)) {
      loads.add(weight, plan_.arrays.load(grids_[atom->id]));
    } else if (atom.is(Op::Source)) {
      // Boundary data may stand under a spectral derivative.
      const Expr source = at_time(system_.stencil(atom->id).constant(), atom.operand(0));
      loads.add(weight, apply(linear_form(source), {}));
    } else {
      const Expr key = with_operands(atom, {atom.operand(0), 0});
      if (!arguments.contains(key)) operators.push_back(key);
      arguments[key].add(weight, atom.operand(1));
    }
  }
  for (const Expr key : operators) {
    const Stencil weights = weights_of(key->id, key.operand(0));
    const LinearForm& argument = arguments[key];
    // Several grids are summed before a stencil is applied, unless its weights are plain numbers
    // that theirs can join.
    if (argument.terms().size() > 1 && !has_uniform_weights(weights)) {
      loads.add(1, apply(weights, argument));
      continue;
    }
    for (const auto& [weight, stage] : argument.terms()) {
      loads.add(weight, apply(weights, LinearForm::of_atom(stage)));
    }
  }
  return sum_of(loads.pruned());
}

Expr StageBuilder::sum_of(const LinearForm& loads) {
  std::vector<Term> terms = loads.terms();
  terms.push_back({loads.constant(), 1});
  return tables_.weighted_sum(terms);
}

LinearForm StageBuilder::apply(const Stencil& stencil, const LinearForm& argument) {
  LinearForm loads(stencil.constant());
  for (const auto& [coefficient, atom] : stencil.terms()) {
    if (atom.is(Op::Spectral)) {
      loads.add(coefficient, differentiate(atom, argument));
      continue;
    }
    std::vector<Term> values;
    for (const auto& [weight, stage] : argument.terms()) {
      values.push_back({weight, plan_.arrays.load(grids_[stage->id], atom->offset)});
    }
    loads.add(coefficient, tables_.weighted_sum(values));
  }
  return loads;
}

Expr StageBuilder::differentiate(Expr spectral, const LinearForm& argument) {
  const Expr values = sum_of(apply(linear_form(spectral.operand(0)), argument));
  const Expr key = with_operands(spectral, {values});
  if (const auto known = derivatives_.find(key); known != derivatives_.end()) return known->second;
  const bool is_stored = values.is(Op::Load) && values->offset == Offset{} &&
                         plan_.arrays[values->id].role == Role::Grid;
  ArrayId grid = is_stored ? ArrayId(values->id) : add_formula("values to differentiate", values);
  for (const AxisId axis : axes_of(spectral->offset).list()) {
    const ArrayId slope = new_grid("slope");
    built_.kernels.push_back(services_.differentiate(grid, axis, spectral->offset[axis], slope));
    grid = slope;
  }
  return derivatives_[key] = plan_.arrays.load(grid);
}

std::vector<Kernel> StageBuilder::take_coefficient_kernels(When when) {
  std::vector<Kernel> kernels = tables_.take_kernels(when);
  std::ranges::copy(sweeps_.take_kernels(when), std::back_inserter(kernels));
  return kernels;
}

ArrayId StageBuilder::new_grid(const std::string& name) {
  return plan_.arrays.add({name, Role::Grid, system_.all_axes()});
}

}  // namespace pdec
