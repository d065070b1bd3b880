// What the interior stencils make of a smooth function as the grid is refined.
#pragma once

#include <optional>

#include "compiler/check/grid/operators.h"

namespace pdec::check {

// Nothing if a derivative is spectral, there is none, or the stencils do not settle on a limit.
std::optional<int> space_order(const Subject& subject);

// The size of a sum of parts on a smooth function of size 1, if that grows as h shrinks.
std::optional<double> size_of_growing(const Subject& subject, const OperatorSum& parts);

}  // namespace pdec::check
