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

Plan plan_program(const Program& program, const System& system, const Step& step) {
  Plan plan{.names = program.names(), .field_span = program.field.span};
  const AxisSet axes = system.all_axes();
  plan_constants(program, system, plan);
  plan.field = plan.arrays.add({program.field.name, Role::Grid, axes});
  const StageKernels built = build_stages(system, step, plan);

  // Fusion comes first, while each grid has one value. Sharing storage comes after lowering, which
  // adds grids, and before passes, which must know what overwrites what.
  std::vector<Kernel> stages = lower_sweeps(fuse_formulas(built.stages, built.result), plan);
  plan.result = share_storage(stages, built.result, plan);
  std::vector<Kernel> every_step = lower_sweeps(built.coefficients, plan);
  std::ranges::copy(stages, std::back_inserter(every_step));
  plan.step = group_into_passes(every_step, axes);

  std::vector<Kernel> once = lower_sweeps(built.once, plan);
  once.push_back(formula_kernel("start values", axes, {{plan.field, system.initial}}));
  once.back().checked = plan.field;
  plan.setup = group_into_passes(once, axes);

  plan_outputs(program, system, plan);
  finish_constants(plan);
  measure_halos(plan);
  for (const Array& array : plan.arrays.all()) plan.names.arrays.push_back(array.name);
  return plan;
}

}  // namespace pdec
