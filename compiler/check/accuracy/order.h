// The orders of a program's scheme, and whether it is consistent at all.
#pragma once

#include <optional>
#include <string>

#include "compiler/check/grid/operators.h"
#include "compiler/check/step/stepping.h"

namespace pdec::check {

// Throws an Error if the step does not solve the equation.
void require_consistency(Operators& operators, const Stepping& stepping);

struct TimeOrder {
  std::optional<int> order;
  std::optional<int> without_explicit_part;  // what it would be if F[0] were zero
};

TimeOrder time_order(Operators& operators, const Stepping& stepping);

// If the scheme is consistent only as dt/h -> 0: why, and how large that term is on this grid.
std::optional<std::string> consistency_condition(const Subject& subject, const Stepping& stepping);

}  // namespace pdec::check
