// Moves formulas into the loops of their neighbours, so that their values never go through memory.
#pragma once

#include "compiler/plan/kernel.h"

namespace pdec {

// Each grid must be written once. Stores that `result` does not depend on are dropped.
std::vector<Kernel> fuse_formulas(std::vector<Kernel> kernels, ArrayId result);

}  // namespace pdec
