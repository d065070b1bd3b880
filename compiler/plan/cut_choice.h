// Chooses the axis along which the grid is cut into the ranks' slabs.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

// Of the axes that the step allows, it cuts one that has enough rows for all ranks, or else for
// most. A tiny grid is not cut. It throws an Error if the step allows no axis.
Plan plan_for_ranks(const Program& program, const System& system, const Methods& methods,
                    int ranks);

}  // namespace pdec
