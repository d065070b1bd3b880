// A plan as text.
#pragma once

#include <string>

#include "compiler/plan/plan.h"

namespace pdec {

// For a numerical analyst: the stages as they are computed, the passes, and the memory.
std::string plan_summary(const Plan& plan);

// Every kernel, statement by statement.
std::string kernels_text(const Plan& plan);

}  // namespace pdec
