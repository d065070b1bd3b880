// Whether each field's integral changes only through the ends and by terms without derivatives.
#pragma once

#include "compiler/check/finding.h"
#include "compiler/check/grid/operators.h"
#include "compiler/check/step/stepping.h"

namespace pdec::check {

Finding conservation(Operators& whole, const Stepping& stepping);

}  // namespace pdec::check
