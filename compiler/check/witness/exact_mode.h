// A witness that needs no trial, where the grid's modes are eigenvectors of the step.
#pragma once

#include <optional>

#include "compiler/check/finding.h"
#include "compiler/check/grid/modes.h"

namespace pdec::check {

// One of the exact modes that gains more than a factor 2 on the equation in so many steps.
std::optional<Witness> growing_mode(const Subject& subject, const Modes& modes,
                                    const LinearStep& cycle, double dt, std::int64_t steps);

}  // namespace pdec::check
