// `boundaries = corrected`: a stage's values at fixed nodes are those that the stage equations
// imply on that face, given the data for u, prev and next.
//
// On a face, a part that runs along it can be evaluated, and one that reaches across it cannot.
// Eliminating the latter from the stage equations leaves formulas for the stages. For
// Peaceman-Rachford that is Y = (u + next)/2 - dt/4*(F[2](next) - F[2](u)).
#pragma once

#include "compiler/discretize/system.h"
#include "compiler/scheme/step.h"

namespace pdec {

// Adds the difference from plain boundary values to each argument of an operator, as FaceValues.
void correct_boundaries(Step& step, const System& system, Decider decider);

}  // namespace pdec
