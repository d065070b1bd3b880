// Von Neumann's analysis where it is exact: each of the grid's modes is stepped by itself.
#pragma once

#include "compiler/check/grid/modes.h"
#include "compiler/check/proof/theorems.h"

namespace pdec::check {

Finding by_fourier_modes(const Premises& premises, const Modes& modes, Steps steps);

// As `largest_passing_step` gives it.
double largest_step_by_modes(const Premises& premises, const Modes& modes);

}  // namespace pdec::check
