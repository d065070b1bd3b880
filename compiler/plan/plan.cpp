#include "compiler/plan/plan.h"

#include <algorithm>

#include "compiler/plan/corrected.h"
#include "compiler/plan/crossing.h"
#include "compiler/plan/fusion.h"
#include "compiler/plan/lowering.h"
#include "compiler/plan/passes.h"
#include "compiler/plan/readings.h"
#include "compiler/plan/setup.h"
#include "compiler/plan/stages.h"
#include "compiler/plan/storage.h"
#include "dsl/operator_numbers.h"

namespace pdec {
namespace {

// `next = F(t, u)`
Step residual_step() {
  const StageId next(given_stages);
  const Expr value =
      make(Op::Apply, {make(Op::Time), stage_value(current_layer)}, {.id = whole_operator});
  const Stage stage{.name = "F", .equation = linear_form(stage_value(next) - value)};
  return {.stages = {{.name = "u"}, {}, stage}, .next = next};
}

class Planner {
 public:
  Planner(const Program& program, const System& system, std::optional<GridCut> cut)
      : program_(program),
        system_(system),
        plan_{.names = program.names(),
              .cut = cut,
              .time_order = system.time_order,
              .is_linear = !system.is_nonlinear(whole_operator)} {}

  Plan plan(const Methods& methods) && {
    plan_constants(program_, system_, plan_);
    for (const FieldId id : program_.all_fields()) {
      const Field& field = program_.fields[id];
      plan_.fields.push_back({field.span,
                              plan_.arrays.add({field.name, Role::Grid, system_.all_axes()}),
                              fixed_ends_of(system_.ends.fields[id].geometry)});
      if (!system_.fields[id].is_constrained()) continue;
      plan_.fields.back().multiplier =
          plan_.arrays.add({"multiplier of " + field.name, Role::Grid, system_.all_axes()});
    }
    if (!program_.time) plan_steady(methods.solve);
    plan_.solve = plan_method(methods.solve);
    if (methods.start) plan_start(*methods.start);
    plan_.start_slopes = group_into_passes(services_.start_slopes(), plan_);
    retire_other_grids(plan_);
    if (system_.ends.has_scattered_points()) plan_.activity = services_.activity();
    plan_start_values();
    plan_.setup = group_into_passes(coefficient_kernels(When::Once), plan_);
    plan_outputs(program_, system_, services_, plan_);
    plan_decisions(methods);
    finish_constants(plan_);
    measure_halos(plan_);
    for (const Array& array : plan_.arrays.all()) plan_.names.arrays.push_back(array.name);
    return std::move(plan_);
  }

 private:
  // A built solver has no compiler to ask, so it watches their values itself.
  void plan_decisions(const Methods& methods) {
    for (const Decisions* earlier : {&methods.decisions, &system_.decisions, &program_.decisions}) {
      plan_.decisions.insert(plan_.decisions.begin(), earlier->begin(), earlier->end());
    }
    for (const Decision& decision : plan_.decisions) {
      plan_.decided.push_back({decision, add_constant("decision", decision.value, plan_)});
    }
  }

  // The sign is measured first, since all other numbers depend on it.
  void plan_steady(const Method& method) {
    const Span& span = program_.fields.front().equation.value().span;
    const Solve& solve = program_.solve;
    for (const FieldId field : program_.all_fields())
      services_.measure(sign_of_equation(field), span);
    plan_.steady = {.residual = plan_turn({}, residual_step(), {.keeps_field = true}),
                    .matrix = services_.sizes_of_right_side(span),
                    .solve = solve,
                    .span = span,
                    .inverts_operator = method.step.inverts_operator(),
                    .tolerance = add_constant("tolerance", solve.tolerance.value, plan_),
                    .max_steps = add_constant("max_steps", solve.max_steps.value, plan_)};
  }

  void plan_start(const Method& method) {
    const Start& start = program_.start.value();
    plan_.start = {.method = plan_method(method),
                   .start = start,
                   .steps = add_constant("start.steps", start.steps.value, plan_),
                   .substeps = add_constant("start.substeps", start.substeps.value, plan_)};
  }

  MethodPlan plan_method(const Method& method) {
    MethodPlan planned;
    if (method.has_other_layer) planned.other_layer = add_grids("prev", plan_);
    const Layers layers{planned.other_layer, method.has_other_layer};
    std::vector<Turn>& turns = planned.turns;
    turns.push_back(plan_turn(method, method.step, layers));
    const bool alternates = program_.solve.alternates && system_.implicit_part_count > 1;
    if (alternates) {
      turns.push_back(plan_turn(method, reversed(method.step), layers));
    } else if (is_worth_mirroring(turns.front(), plan_)) {
      turns.push_back(plan_turn(method, method.step, layers, Direction::Descending));
      if (plan_.cut) stagger_ranks(planned);
    }
    for (std::size_t index = 0; index < turns.size(); ++index) {
      const Turn& next = turns[(index + 1) % turns.size()];
      turns[index].seam = join_steps(turns[index], next, planned, plan_);
    }
    for (Turn& turn : turns) fuse_crossings(turn, plan_);
    if (!method.first) return planned;
    planned.firsts.push_back(plan_turn(method, *method.first, layers));
    if (alternates) planned.firsts.push_back(plan_turn(method, reversed(*method.first), layers));
    return planned;
  }

  // A seam needs the neighbours' new values beside the slab. If all ranks went one way, each would
  // wait for the next to finish.
  void stagger_ranks(MethodPlan& method) {
    const auto has_join = [&](const Turn& turn) { return middle_join(turn, plan_).has_value(); };
    method.staggers_ranks = std::ranges::all_of(method.turns, has_join);
    if (!method.staggers_ranks) return;
    for (const Turn& turn : method.turns)
      plan_.services[middle_join(turn, plan_).value()].is_staggered = true;
  }

  Step reversed(const Step& step) const {
    return with_parts_reversed(step, system_.implicit_part_count);
  }

  // Fusion comes first, while each grid has one value. Sharing storage comes after lowering, which
  // adds grids, and before passes, which must know what overwrites what.
  Turn plan_turn(const Method& method, Step step, const Layers& layers,
                 Direction first = Direction::Ascending) {
    for (const Stage& stage : step.stages) {
      for (const Expr number : find_all({stage.left, stage.right}, Op::OperatorNumber)) {
        services_.measure(number, method.span);
      }
    }
    if (program_.solve.corrects_boundaries)
      correct_boundaries(step, system_, {program_.known, plan_.decisions});
    StepKernels built = builder_.build(method, step, layers.other, first);
    fuse_kernels(built, plan_.arrays);
    built.kernels = lower_sweeps(built.kernels, plan_);
    share_storage(built, layers, plan_);
    Turn turn{.iterations = built.iterations, .results = built.results, .notes = built.notes};

    const std::vector<Kernel> updates = coefficient_kernels(When::EveryStep);
    std::vector<Kernel> kernels = updates;
    std::ranges::copy(built.kernels, std::back_inserter(kernels));
    turn.passes = group_into_passes(kernels, plan_);
    const auto is_update = [&](const Pass& pass) {
      return std::ranges::count(updates, pass.kernels.back()) > 0;
    };
    turn.update_count = std::ranges::count_if(turn.passes, is_update);
    turn.fills_large_tables = std::ranges::count(updates, plan_.all_axes(), &Kernel::axes) > 0;
    return turn;
  }

  std::vector<Kernel> coefficient_kernels(When when) {
    return lower_sweeps(builder_.take_coefficient_kernels(when), plan_);
  }

  // The velocity waits for the first step in the place of `prev`.
  void plan_start_values() {
    std::vector<Kernel> kernels;
    for (const FieldId id : program_.all_fields()) {
      const Field& field = program_.fields[id];
      const auto add = [&](Expr formula, const std::optional<Written>& written, ArrayId grid) {
        kernels.push_back(
            services_.start_values(formula, written ? written->span : field.span, grid));
      };
      add(system_.fields[id].initial, field.initial, plan_.fields[id].grid);
      if (system_.time_order < 2) continue;
      for (const MethodPlan* method : plan_.methods()) {
        add(system_.fields[id].velocity, field.velocity, method->other_layer.at(id));
      }
    }
    plan_.start_values = group_into_passes(kernels, plan_);
  }

  const Program& program_;
  const System& system_;
  Plan plan_;
  Services services_{system_, plan_};
  StageBuilder builder_{system_, program_.solve, services_, plan_};
};

}  // namespace

PerField<ArrayId> Plan::field_grids() const {
  PerField<ArrayId> grids(fields.size());
  std::ranges::transform(fields, grids.begin(), &FieldPlan::grid);
  return grids;
}

Expr Plan::at_current_state(Expr e) const {
  return replace(e, [&](Expr part) -> std::optional<Expr> {
    if (!part->has_iterate) return part;
    if (!part.is(Op::Iterate)) return std::nullopt;
    return arrays.load(fields[part->id].grid, part->offset);
  });
}

std::vector<const MethodPlan*> Plan::methods() const {
  if (start) return {&solve, &start->method};
  return {&solve};
}

std::vector<const Turn*> Plan::all_turns() const {
  std::vector<const Turn*> turns;
  for (const MethodPlan* method : methods()) {
    for (const Turn& turn : method->firsts) turns.push_back(&turn);
    for (const Turn& turn : method->turns) turns.push_back(&turn);
  }
  if (steady) turns.push_back(&steady->residual);
  return turns;
}

Plan without_steps(Plan plan) {
  const auto empty = [](Turn& turn) { turn = {.results = turn.results}; };
  plan.setup.clear();
  plan.start.reset();
  plan.solve.firsts.clear();
  std::ranges::for_each(plan.solve.turns, empty);
  return plan;
}

Plan plan_program(const Program& program, const System& system, const Methods& methods,
                  std::optional<GridCut> cut) {
  return Planner(program, system, cut).plan(methods);
}

}  // namespace pdec
