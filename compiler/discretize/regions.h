// The values that regions give.
#pragma once

#include "compiler/discretize/ends.h"

namespace pdec {

// A region's condition, solved for its field.
Expr value_of_region(const EndCondition& region, Expr field);

// Each fixing is switched off where any later one holds, which takes quadratic time and code. So
// a long run of regions becomes one, whose value is that of the last that holds.
std::vector<Fixing> with_regions_merged(const std::vector<Fixing>& fixings, Expr field);

}  // namespace pdec
