// The scalars from which the runtime builds the grid, and how much room the kernels need.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

// Fills in the plan's parameters, axes and time, and starts its `constants` kernel.
void plan_constants(const Program& program, const System& system, Plan& plan);

// A scalar that the `constants` kernel computes.
ArrayId add_constant(const std::string& name, Expr value, Plan& plan);

// A grid for each field.
PerField<ArrayId> add_grids(const std::string& name, Plan& plan);

// To be called when all kernels are there.
void finish_constants(Plan& plan);
void measure_halos(Plan& plan);

}  // namespace pdec
