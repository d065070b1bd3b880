// The pipeline, from text to a plan.
#pragma once

#include "compiler/driver/scheme_choice.h"
#include "compiler/plan/plan.h"
#include "dsl/resolve.h"

namespace pdec {

struct Compilation {
  Program program;
  System system;
  std::optional<SchemeChoice> choice;  // if the program names no scheme
  Methods methods;
  Plan plan;
};

Compilation compile(const Source& source, const Overrides& overrides = {});

}  // namespace pdec
