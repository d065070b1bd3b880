#include "compiler/plan/stages.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "compiler/plan/coupling.h"
#include "compiler/plan/operation_printer.h"
#include "compiler/plan/setup.h"

namespace pdec {
namespace {

std::string side_name(const std::string& result) { return "the right-hand side of " + result; }

std::string equations_text(std::span<const Operation> operations, const Names& names) {
  std::vector<std::string> equations;
  for (const Operation& operation : operations) {
    const std::string left =
        operation.matrix.is_zero() ? operation.name : operation_text(operation.matrix, names);
    equations.push_back(left + " = " + operation_text(operation.right_side, names));
  }
  return fmt::to_string(fmt::join(equations, ", together with "));
}

}  // namespace

StageBuilder::StageBuilder(const System& system, const Solve& solve, Services& services, Plan& plan)
    : system_(system),
      solve_(solve),
      services_(services),
      plan_(plan),
      tables_(plan.arrays, system.all_axes().last()),
      sweeps_(system, plan, tables_),
      solvers_(solve.lines, sweeps_, services, plan) {}

StepKernels StageBuilder::build(const Method& method, const Step& step,
                                const PerField<ArrayId>& other_layer, Direction first) {
  const std::vector<Operation> operations = choose_increments(system_, solve_, step);
  Names names = plan_.names;
  for (const Operation& operation : operations) names.stages.push_back(operation.name);
  sweeps_.begin_step(first);
  grids_ = {plan_.field_grids(), other_layer.empty() ? plan_.field_grids() : other_layer};
  Formulas formulas(system_, tables_, services_, plan_, grids_,
                    [&](Kernel kernel) { add_kernel(std::move(kernel)); });

  for (std::span rest = std::span(operations).subspan(given_stages); !rest.empty();) {
    const auto last = std::ranges::find(rest, false, &Operation::is_joined_to_next);
    const std::span joined = rest.first(last - rest.begin() + 1);
    rest = rest.subspan(joined.size());
    const StageSystem stage{
        .name = last->name,
        .title = fmt::format("the stage '{}' of '{}'", step.stages[last->stage].name, method.name),
        .span = method.span};
    std::string note = equations_text(joined, names);
    if (last->matrix.is_zero()) {
      add_formula(*last, formulas);
    } else {
      note += add_solve(with_equations(stage, joined, formulas), formulas);
    }
    built_.notes.push_back(iteration_ ? "| " + note : note);
    if (last->looping == Looping::Start) begin_iteration(stage);
    if (last->looping == Looping::Next) end_iteration();
  }
  built_.results = grids_.back();
  if (system_.has_constraints()) add_constraints(step.length);
  return std::exchange(built_, {});
}

void StageBuilder::add_formula(const Operation& operation, Formulas& formulas) {
  // An iteration's result needs no copy to be the step's.
  const Expr value = operation.right_side.to_expr();
  if (operation.name == "next" && operation.looping == Looping::No && value.is(Op::Stage) &&
      !built_.iterations.empty() && grids_[value->id] == built_.iterations.back().next) {
    grids_.push_back(built_.iterations.back().next);
    return;
  }
  grids_.push_back(add_right_side(operation.name, operation.right_side, formulas));
  if (operation.looping != Looping::Residual || solve_.iterations) return;
  built_.iterations.back().residual = measure(
      "largest residual", [&](FieldId field) { return plan_.arrays.load(grids_.back()[field]); });
}

PerField<ArrayId> StageBuilder::add_right_side(const std::string& name, const LinearForm& side,
                                               Formulas& formulas) {
  PerField<ArrayId> grids = add_grids(name, plan_);
  std::vector<Store> stores;
  for (const FieldId field : system_.all_fields()) {
    stores.push_back({grids[field], formulas.right_side(side, field)});
  }
  add_kernel(formula_kernel(name, system_.all_axes(), std::move(stores)));
  return grids;
}

// The right-hand side gets a kernel of its own for now; fusion decides where it is computed.
StageSystem StageBuilder::with_equations(StageSystem stage, std::span<const Operation> joined,
                                         Formulas& formulas) {
  const auto is_identity = [](const Term& term) { return term.atom.is(Op::Stage); };
  stage.needs_pivoting =
      system_.time_order == 0 && std::ranges::none_of(joined.back().matrix.terms(), is_identity);
  stage.fields = first_fields(joined.size() * system_.fields.size());
  const StageId first(grids_.size());
  for (std::size_t copy = 0; copy < joined.size(); ++copy) {
    const Operation& operation = joined[copy];
    for (const FieldId field : system_.all_fields())
      stage.rows.push_back(formulas.matrix(operation.matrix, field, first, copy));
    for (const ArrayId grid :
         add_right_side(side_name(operation.name), operation.right_side, formulas))
      stage.right_sides.push_back(plan_.arrays.load(grid));
    grids_.push_back(add_grids(operation.name, plan_));
    std::ranges::copy(grids_.back(), std::back_inserter(stage.results));
  }
  return stage;
}

// Fields that the matrix does not couple both ways are solved for one after the other.
std::string StageBuilder::add_solve(const StageSystem& stage, Formulas& formulas) {
  std::string note;
  solvers_.begin_stage(stage);
  for (const std::vector<FieldId>& fields : coupled_groups(stage.rows)) {
    auto [group, solved_terms] = restricted(stage, fields);
    std::vector<Store> stores;
    for (std::size_t row = 0; row < fields.size(); ++row) {
      if (solved_terms[row].is_zero()) continue;
      const ArrayId grid =
          plan_.arrays.add({side_name(stage.name), Role::Grid, system_.all_axes()});
      stores.push_back(
          {grid, group.right_sides[row] - formulas.applied(solved_terms[row], stage.results)});
      group.right_sides[row] = plan_.arrays.load(grid);
    }
    if (!stores.empty())
      add_kernel(formula_kernel("what is solved for already", system_.all_axes(), stores));
    SolverPlan solver = solvers_.plan(group);
    for (Kernel& kernel : solver.kernels) add_kernel(std::move(kernel));
    const bool is_plain_system = stage.size() > 1 && stage.fields.size() == plan_.fields.size();
    const std::string whose = is_plain_system ? " for " + to_text(fields, plan_.names) : "";
    note += fmt::format("\n    solver{}: {}", whose, solver.description);
  }
  return note;
}

// Ikonen and Toivanen's update. The new multiplier is what the obstacle has added, as a rate.
// Fusion puts it into the last sweep.
void StageBuilder::add_constraints(Expr dt) {
  std::vector<Store> stores;
  for (const FieldId field : system_.all_fields()) {
    const std::optional<ArrayId> multiplier = plan_.fields[field].multiplier;
    if (!multiplier) continue;
    ArrayId& result = built_.results[field];
    const Expr unhindered = multiply_add(tables_.coefficient(-dt), plan_.arrays.load(*multiplier),
                                         plan_.arrays.load(result));
    Expr value = unhindered;
    for (const Side side : both_sides) {
      const std::optional<Expr>& formula = system_.fields[field].obstacles[side];
      if (!formula) continue;
      const Expr slack = outward(side) * plan_.arrays.load(plan_.slack);
      const Expr obstacle = tables_.coefficient(at_time(*formula, make(Op::Time) + dt)) + slack;
      value = choose(side == Side::Lower ? less(value, obstacle) : less(obstacle, value), obstacle,
                     value);
    }
    result = plan_.arrays.add({"constrained", Role::Grid, system_.all_axes()});
    stores.push_back({result, value});
    stores.push_back({*multiplier, tables_.coefficient(1 / dt) * (value - unhindered)});
    built_.kept.push_back(*multiplier);
  }
  add_kernel(formula_kernel("constraint", system_.all_axes(), std::move(stores)));
  built_.notes.emplace_back(
      "next - dt*multiplier is kept within the obstacles, and what that adds gives the new "
      "multiplier");
}

void StageBuilder::add_kernel(Kernel kernel) {
  kernel.iteration = iteration_;
  built_.kernels.push_back(std::move(kernel));
}

// ---- Iterations

// The last operation gave the first iterate. An approximate solve does not take the residual to
// zero.
void StageBuilder::begin_iteration(const StageSystem& stage) {
  iteration_ = IterationId(built_.iterations.size());
  Iteration iteration{.title = stage.title,
                      .span = stage.span,
                      .count = solve_.iterations,
                      .linearization = solve_.linearization,
                      .iterate = grids_.back()};
  if (!solve_.iterations && solve_.linearization == Linearization::Newton &&
      !solve_.lines.is_approximate()) {
    iteration.before = add_grids("before", plan_);
  }
  built_.iterations.push_back(std::move(iteration));
  built_.notes.push_back(iteration_note());
}

void StageBuilder::end_iteration() {
  Iteration& iteration = built_.iterations.back();
  iteration.next = grids_.back();
  const auto next = [&](FieldId field) { return plan_.arrays.load(iteration.next[field]); };
  if (!iteration.count) {
    iteration.size = measure("largest value", next);
    iteration.change = measure("largest change", [&](FieldId field) {
      return next(field) - plan_.arrays.load(iteration.iterate[field]);
    });
  }
  iteration_.reset();
}

PerField<ArrayId> StageBuilder::measure(const std::string& name,
                                        const std::function<Expr(FieldId)>& value) {
  PerField<ArrayId> scalars;
  std::vector<Store> stores;
  for (const FieldId field : system_.all_fields()) {
    scalars.push_back(plan_.arrays.add({name + " of " + plan_.names.fields[field], Role::Largest}));
    stores.push_back({scalars.back(), value(field)});
  }
  add_kernel(formula_kernel(name, system_.all_axes(), std::move(stores)));
  return scalars;
}

std::string StageBuilder::iteration_note() const {
  return fmt::format(
      "by {}'s method, {}:", solve_.linearization == Linearization::Newton ? "Newton" : "Picard",
      solve_.iterations ? fmt::format("{} times", *solve_.iterations) : "until it converges");
}

std::vector<Kernel> StageBuilder::take_coefficient_kernels(When when) {
  std::vector<Kernel> kernels = tables_.take_kernels(when);
  std::ranges::copy(sweeps_.take_kernels(when), std::back_inserter(kernels));
  return kernels;
}

}  // namespace pdec
