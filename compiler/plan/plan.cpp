#include "compiler/plan/plan.h"

#include <algorithm>

#include "compiler/plan/fusion.h"
#include "compiler/plan/lowering.h"
#include "compiler/plan/passes.h"
#include "compiler/plan/readings.h"
#include "compiler/plan/setup.h"
#include "compiler/plan/stages.h"
#include "compiler/plan/storage.h"

namespace pdec {

namespace {

// Fusion comes first, while each grid has one value. Sharing storage comes after lowering, which
// adds grids, and before passes, which must know what overwrites what.
Turn plan_turn(Direction first, StageBuilder& builder, std::vector<ArrayId>& pool, Plan& plan) {
  StageKernels built = builder.build(first);
  std::vector<Kernel> stages = lower_sweeps(fuse_formulas(built.kernels, built.result), plan);
  plan.result = share_storage(stages, built.result, pool, plan);
  plan.notes = std::move(built.notes);

  std::vector<Kernel> kernels = lower_sweeps(builder.coefficient_kernels(When::EveryStep), plan);
  plan.has_changing_tables = !kernels.empty();
  std::ranges::copy(stages, std::back_inserter(kernels));
  return {.passes = group_into_passes(kernels, plan)};
}

void plan_turns(StageBuilder& builder, Plan& plan) {
  std::vector<ArrayId> pool = {plan.field};
  std::vector<Turn>& turns = plan.turns;
  turns.push_back(plan_turn(Direction::Ascending, builder, pool, plan));
  if (is_worth_mirroring(turns.front(), plan)) {
    turns.push_back(plan_turn(Direction::Descending, builder, pool, plan));
  }
  for (std::size_t index = 0; index < turns.size(); ++index) {
    turns[index].seam = join_steps(turns[index], turns[(index + 1) % turns.size()], plan);
  }
  retire_other_grids(pool, plan);
}

void plan_setup(const System& system, StageBuilder& builder, Plan& plan) {
  std::vector<Kernel> kernels = lower_sweeps(builder.coefficient_kernels(When::Once), plan);
  kernels.push_back(
      formula_kernel("start values", plan.all_axes(), {{plan.field, system.initial}}));
  kernels.back().checked = plan.field;
  plan.setup = group_into_passes(kernels, plan);
}

}  // namespace

Plan plan_program(const Program& program, const System& system, const Step& step) {
  Plan plan{.names = program.names(), .field_span = program.field.span};
  plan_constants(program, system, plan);
  plan.field = plan.arrays.add({program.field.name, Role::Grid, system.all_axes()});
  StageBuilder builder(system, step, plan);
  plan_turns(builder, plan);
  plan_setup(system, builder, plan);
  plan_outputs(program, system, plan);
  finish_constants(plan);
  measure_halos(plan);
  for (const Array& array : plan.arrays.all()) plan.names.arrays.push_back(array.name);
  return plan;
}

}  // namespace pdec
