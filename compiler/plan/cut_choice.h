// Chooses the axis along which the grid is cut into the ranks' slabs.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

// Of the axes that the step allows, it takes one that has rows for most ranks, and for a tiny grid
// none. It throws an Error if the step allows none.
Plan plan_for_ranks(const Program& program, const System& system, const Methods& methods,
                    int ranks);

}  // namespace pdec
