// Which loops take two neighbouring rows at once.
//
// The two share the loads between them, and a sweep across them hands its value on in a register.
#pragma once

#include "compiler/plan/kernel.h"

namespace pdec {

bool takes_rows_in_pairs(const Kernel& kernel);

}  // namespace pdec
