// Energy equivalence of the equation's operator and its implicit parts, by the runtime's bounds.
#pragma once

#include "compiler/check/grid/facts.h"

namespace pdec::check {

// It holds at all the `times`. Nothing if a bound is not found.
std::optional<Equivalence> find_equivalence(Operators& operators, const OperatorSum& implicit_parts,
                                            const PerField<Table>& inner_product,
                                            const std::vector<double>& times);

}  // namespace pdec::check
