// The pipeline, from text to a plan.
#pragma once

#include "compiler/codegen/machine_code.h"
#include "compiler/driver/scheme_choice.h"
#include "compiler/plan/plan.h"
#include "compiler/scheme/instantiate.h"
#include "dsl/resolve.h"

namespace pdec {

struct Compilation {
  Program program;
  System system;
  std::optional<SchemeChoice> choice;  // if the program names no scheme
  Methods methods;
  Plan plan;
  Overrides overrides;  // with which the source was read
};

ProblemShape shape_of(const System& system);

// The size of the grid. An axis whose size is not known before the run counts as one point.
double stated_points(const Program& program);

// The target that is fastest on the program's own sizes. It serves others too, with the same bits.
Target tuned_to_sizes(Target target, const Program& program);

// The tuned target, without the kernels that the program's own sizes would never run.
Target trimmed_to_sizes(Target target, const Program& program);

// The program must have been resolved with these overrides.
Compilation compile(Program program, const Overrides& overrides);
Compilation compile(const Source& source, const Overrides& overrides = {});

// Machine code, from the user's code cache if it is there.
CompiledCode compile_with_cache(const Plan& plan, const Target& target);

// The same for the trimmed target, so that it serves only the program's own sizes.
CompiledCode compile_as_sized(const Compilation& compilation, const Target& target);

}  // namespace pdec
