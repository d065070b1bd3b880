// On a grid of a few hundred unknowns, the compiled step's own matrix settles the question.
#pragma once

#include "compiler/check/finding.h"
#include "compiler/check/grid/operators.h"

namespace pdec::check {

// It speaks only of the run's own step size. At the `natural_step`, dt*F is about 1.
Finding by_powers_of_the_step(Operators& whole, double natural_step);

}  // namespace pdec::check
