// The values on which the step is tried.
#pragma once

#include <optional>
#include <vector>

#include "compiler/check/subject.h"

namespace pdec::check {

// The layers' values on this rank's slab, as a Rehearsal orders them.
using State = std::vector<double>;

// Over all ranks. It is infinite if a value is not finite.
double largest_size(const State& state, const Subject& subject);

// Whether a rank may hold a whole layer: always on one rank, and on several if the grid is small.
bool can_gather(const Subject& subject);
// One layer, on the whole grid.
std::vector<double> gathered(const State& state, const Subject& subject, int layer = 0);

// 1 for this unknown of the whole grid, in each layer or in only one, and 0 for all others.
State unit_state(std::int64_t unknown, const Subject& subject, std::optional<int> only_layer = {});

}  // namespace pdec::check
