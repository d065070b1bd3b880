// The pipeline, from text to a plan.
#pragma once

#include "compiler/plan/plan.h"
#include "dsl/resolve.h"

namespace pdec {

struct Compilation {
  Program program;
  System system;
  Step step;
  Plan plan;
};

Compilation compile(const Source& source, const Overrides& overrides = {});

}  // namespace pdec
