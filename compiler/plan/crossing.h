// Moves a back substitution across rows into the sweep through transposes that follows it.
//
// Its results then go from register to register, and are never stored. But the blocks of lines must
// be taken in order. On two axes that would leave threads nothing to share, so there the fused pass
// stands beside the other.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

// It comes last, when the turn has its seam.
void fuse_crossings(Turn& turn, Plan& plan);

}  // namespace pdec
