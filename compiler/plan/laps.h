// Start values for a walk that does not begin at an end of its line: round a cycle, or over one
// rank's slab.
//
// The recurrences of an approximate reduction forget their past at kept points. So a lap that
// starts from anything ends with the right values, and the walk itself can start from those.
#pragma once

#include <vector>

#include "compiler/plan/sweeps.h"

namespace pdec {

// The laps that `leg` needs along `axis`, and then `leg` with its start values. What it carries may
// depend on the last `kept_points` kept points. `axes` are those of its kernel.
std::vector<Leg> with_laps(Leg leg, int kept_points, AxisId axis, AxisSet axes, Sweeps& sweeps);

}  // namespace pdec
