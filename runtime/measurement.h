// One reading's values on the grid, reduced to a number, moved, or handed out row by row.
#pragma once

#include "runtime/readings.h"

namespace pdec::runtime {

double measure(const PdecReading& reading, const Storage& storage);

// Of an `at` whose position differs from point to point.
void resample(const PdecReading& reading, Storage& storage);

void read_values(const PdecReading& reading, const Storage& storage, const PlacedSink& take);

// It throws if the reading's position is outside this axis.
void check_position(const PdecReading& reading, const Storage& storage, int axis);

}  // namespace pdec::runtime
