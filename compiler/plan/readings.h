// Turns each probe and event into a list of readings: reductions over the grid, and formulas in
// those.
#pragma once

#include "compiler/plan/services.h"

namespace pdec {

void plan_outputs(const Program& program, const System& system, Services& services, Plan& plan);

}  // namespace pdec
