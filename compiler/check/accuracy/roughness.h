// Whether a run starts with a jump or a kink.
#pragma once

#include <optional>

#include "compiler/check/subject.h"

namespace pdec::check {

// A point where it does. Start values that miss their boundary conditions count, and so does a
// point source. On several axes, only some lines are looked at.
std::optional<runtime::Point> rough_start(const Subject& subject);

}  // namespace pdec::check
