// The pipeline, from text to a plan.
#pragma once

#include "compiler/codegen/target.h"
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

// The target without what the program's own sizes would never run.
Target trimmed_to_sizes(Target target, const Program& program);

Compilation compile(const Source& source, const Overrides& overrides = {});

}  // namespace pdec
