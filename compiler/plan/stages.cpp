#include "compiler/plan/stages.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace pdec {
namespace {

Expr at_time(Expr e, Expr time) {
  return replace(e, [&](Expr part) -> std::optional<Expr> {
    if (part.is(Op::Time)) return time;
    return part->has_time ? std::nullopt : std::optional(part);
  });
}

}  // namespace

StageBuilder::StageBuilder(const System& system, const Step& step, Plan& plan)
    : system_(system),
      step_(step),
      plan_(plan),
      operations_(choose_increments(system, step)),
      tables_(plan.arrays, system.all_axes().last()),
      solvers_(system, plan.arrays, tables_, plan.names) {
  for (const Operation& operation : operations_) plan.names.stages.push_back(operation.name);
}

StageKernels StageBuilder::build(Direction first) {
  solvers_.begin_step(first);
  grids_ = {plan_.field};
  for (std::size_t index = 1; index < operations_.size(); ++index) add(operations_[index]);
  built_.result = grids_.back();
  return std::exchange(built_, {});
}

void StageBuilder::add(const Operation& operation) {
  const Expr right_side = lower(operation.right_side);
  grids_.push_back(new_grid(operation.name));
  if (operation.matrix.is_zero()) {
    built_.notes.push_back(
        fmt::format("{} = {}", operation.name, operation_text(operation.right_side, plan_.names)));
    add_formula(operation.name, grids_.back(), right_side);
  } else {
    add_solve(operation, right_side);
  }
}

void StageBuilder::add_formula(const std::string& name, ArrayId grid, Expr value) {
  built_.kernels.push_back(formula_kernel(name, system_.all_axes(), {{grid, value}}));
}

void StageBuilder::add_solve(const Operation& operation, Expr right_side) {
  // It gets a kernel of its own for now; fusion decides where it is computed.
  const std::string name = "the right-hand side of " + operation.name;
  const ArrayId right_grid = new_grid("rhs");
  add_formula(name, right_grid, right_side);
  OrReason<SolverPlan> answer = solvers_.plan(
      {operation.name, matrix_of(operation.matrix), plan_.arrays.load(right_grid), grids_.back()});
  if (const auto* reason = std::get_if<Reason>(&answer)) throw refusal(operation, *reason);
  auto& solver = std::get<SolverPlan>(answer);
  built_.notes.push_back(
      fmt::format("{} = {}\n    solver: {}", operation_text(operation.matrix, plan_.names),
                  operation_text(operation.right_side, plan_.names), solver.description));
  built_.kernels.push_back(std::move(solver.kernel));
}

Error StageBuilder::refusal(const Operation& operation, const Reason& reason) const {
  const std::string feature = fmt::format(
      "the stage '{}' of '{}': {}", step_.stages[operation.stage].name, step_.scheme, reason.text);
  return not_supported(step_.span, feature)
      .help(
          "a splitting scheme, such as douglas() or hundsdorfer_verwer(), solves along one axis "
          "at a time, if each part has three points along one axis");
}

Stencil StageBuilder::matrix_of(const LinearForm& matrix) const {
  Stencil sum;
  for (const auto& [weight, atom] : matrix.terms()) {
    if (atom.is(Op::Stage)) {
      sum.add(weight, grid_value({}, system_.all_axes()));
    } else {
      sum.add(weight, weights_of(PartId(atom->id), atom.operand(0)));
    }
  }
  return sum.pruned();
}

Stencil StageBuilder::weights_of(PartId part, Expr time) const {
  const auto then = [&](Expr coefficient) { return at_time(coefficient, time); };
  return system_.parts[part].stencil.without_constant().map(then);
}

Expr StageBuilder::lower(const LinearForm& right_side) {
  LinearForm loads(right_side.constant());
  std::vector<Expr> operators;  // each a part at a time, with no argument yet
  ExprMap<LinearForm> arguments;
  for (const auto& [weight, atom] : right_side.terms()) {
    if (atom.is(Op::Stage)) {
      loads.add(weight, plan_.arrays.load(grids_[atom->id]));
    } else if (atom.is(Op::Source)) {
      const Expr source = system_.parts[atom->id].stencil.constant();
      loads.add(weight, LinearForm(at_time(source, atom.operand(0))));
    } else {
      const Expr key = with_operands(atom, {atom.operand(0), 0});
      if (!arguments.contains(key)) operators.push_back(key);
      arguments[key].add(weight, atom.operand(1));
    }
  }
  for (const Expr key : operators) {
    loads.add(1, apply(weights_of(PartId(key->id), key.operand(0)), arguments[key]));
  }
  loads = loads.pruned();
  std::vector<Term> terms = loads.terms();
  terms.push_back({loads.constant(), 1});
  return tables_.weighted_sum(terms);
}

// A stencil of several grids is applied once, to their weighted sum.
LinearForm StageBuilder::apply(const Stencil& stencil, const LinearForm& argument) {
  const bool is_single = argument.terms().size() == 1;
  LinearForm loads;
  for (const auto& [coefficient, point] : stencil.terms()) {
    std::vector<Term> values;
    for (const auto& [weight, stage] : argument.terms()) {
      values.push_back({weight, plan_.arrays.load(grids_[stage->id], point->offset)});
    }
    if (is_single) {
      loads.add(values.front().coefficient * coefficient, values.front().atom);
    } else {
      loads.add(coefficient, tables_.weighted_sum(values));
    }
  }
  return loads;
}

std::vector<Kernel> StageBuilder::coefficient_kernels(When when) {
  std::vector<Kernel> kernels = tables_.kernels(when);
  std::ranges::copy(solvers_.kernels(when), std::back_inserter(kernels));
  return kernels;
}

ArrayId StageBuilder::new_grid(const std::string& name) {
  return plan_.arrays.add({name, Role::Grid, system_.all_axes()});
}

}  // namespace pdec
