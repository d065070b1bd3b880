// Where `lower`, `upper` and the derivatives of a sine series may stand in an expression.
#pragma once

#include "dsl/program.h"

namespace pdec {

// Reports one that has no meaning where it stands.
void check_placement(const Written& e, const Program& program);

}  // namespace pdec
