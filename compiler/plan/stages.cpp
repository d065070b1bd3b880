#include "compiler/plan/stages.h"

#include <fmt/core.h>

#include "compiler/plan/increments.h"
#include "compiler/plan/line_solvers.h"
#include "dsl/diagnostic.h"

namespace pdec {
namespace {

Expr at_time(Expr e, Expr time) {
  return replace(e, [&](Expr part) -> std::optional<Expr> {
    if (part.is(Op::Time)) return time;
    return part->has_time ? std::nullopt : std::optional(part);
  });
}

class StageBuilder {
 public:
  StageBuilder(const System& system, const Step& step, Plan& plan)
      : system_(system), step_(step), plan_(plan) {}

  StageKernels build() && {
    const std::vector<Operation> operations = choose_increments(system_, step_);
    for (const Operation& operation : operations) plan_.names.stages.push_back(operation.name);
    grids_ = {plan_.field};
    for (std::size_t index = 1; index < operations.size(); ++index) add(operations[index]);
    kernels_.result = grids_.back();
    kernels_.once = coefficient_kernels(When::Once);
    kernels_.coefficients = coefficient_kernels(When::EveryStep);
    return std::move(kernels_);
  }

 private:
  void add(const Operation& operation) {
    const Expr right_side = lower(operation.right_side);
    grids_.push_back(new_grid(operation.name));
    if (operation.matrix.is_zero()) {
      plan_.notes.push_back(fmt::format("{} = {}", operation.name, text_of(operation.right_side)));
      add_formula(operation.name, grids_.back(), right_side);
    } else {
      add_solve(operation, right_side);
    }
  }

  void add_formula(const std::string& name, ArrayId grid, Expr value) {
    kernels_.stages.push_back(formula_kernel(name, system_.all_axes(), {{grid, value}}));
  }

  void add_solve(const Operation& operation, Expr right_side) {
    // It gets a kernel of its own for now; fusion decides where it is computed.
    const std::string name = "the right-hand side of " + operation.name;
    const ArrayId right_grid = new_grid("rhs");
    add_formula(name, right_grid, right_side);
    OrReason<SolverPlan> answer = solvers_.plan({operation.name, matrix_of(operation.matrix),
                                                 plan_.arrays.load(right_grid), grids_.back()});
    if (const auto* reason = std::get_if<Reason>(&answer)) throw refusal(operation, *reason);
    auto& solver = std::get<SolverPlan>(answer);
    plan_.notes.push_back(fmt::format("{} = {}\n    solver: {}", text_of(operation.matrix),
                                      text_of(operation.right_side), solver.description));
    kernels_.stages.push_back(std::move(solver.kernel));
  }

  Error refusal(const Operation& operation, const Reason& reason) const {
    const std::string feature =
        fmt::format("the stage '{}' of '{}': {}", step_.stages[operation.stage].name, step_.scheme,
                    reason.text);
    return not_supported(step_.span, feature)
        .help(
            "a splitting scheme, such as douglas() or hundsdorfer_verwer(), solves along one axis "
            "at a time, if each part has three points along one axis");
  }

  Stencil matrix_of(const LinearForm& matrix) const {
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

  Stencil weights_of(PartId part, Expr time) const {
    const auto then = [&](Expr coefficient) { return at_time(coefficient, time); };
    return system_.parts[part].stencil.without_constant().map(then);
  }

  Expr lower(const LinearForm& right_side) {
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
    std::vector<Term> terms = loads.pruned().terms();
    terms.push_back({loads.pruned().constant(), 1});
    return tables_.weighted_sum(terms);
  }

  // A stencil of several grids is applied once, to their weighted sum.
  LinearForm apply(const Stencil& stencil, const LinearForm& argument) {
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

  std::vector<Kernel> coefficient_kernels(When when) {
    std::vector<Kernel> kernels = tables_.kernels(when);
    std::ranges::copy(solvers_.kernels(when), std::back_inserter(kernels));
    return kernels;
  }

  ArrayId new_grid(const std::string& name) {
    return plan_.arrays.add({name, Role::Grid, system_.all_axes()});
  }

  // With A[j] for a part's weights and b[j] for its source.
  std::string text_of(const LinearForm& form) const {
    Names names = plan_.names;
    LinearForm shown(form.constant());
    for (const auto& [weight, atom] : form.terms()) {
      names.stages.push_back(atom_text(atom));
      shown.add(weight, stage_value(StageId(names.stages.size() - 1)));
    }
    return to_text(shown.to_expr(), names, 600);
  }

  std::string atom_text(Expr atom) const {
    if (atom.is(Op::Stage)) return to_text(atom, plan_.names);
    const std::string time = to_text(atom.operand(0), plan_.names);
    if (atom.is(Op::Source)) return fmt::format("b[{}]({})", atom->id, time);
    const std::string when = atom.operand(0).is(Op::Time) ? "" : "(" + time + ")";
    return fmt::format("A[{}]{}*{}", atom->id, when, to_text(atom.operand(1), plan_.names));
  }

  const System& system_;
  const Step& step_;
  Plan& plan_;
  Tables tables_{plan_.arrays, system_.all_axes().last()};
  LineSolvers solvers_{system_, plan_.arrays, tables_, plan_.names};
  std::vector<ArrayId> grids_;  // by operation
  StageKernels kernels_;
};

}  // namespace

StageKernels build_stages(const System& system, const Step& step, Plan& plan) {
  return StageBuilder(system, step, plan).build();
}

}  // namespace pdec
