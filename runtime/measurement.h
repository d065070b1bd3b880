// Reduces one reading's values on the grid to a number, or takes them at other positions.
#pragma once

#include "runtime/storage.h"

namespace pdec::runtime {

// An integral, a flux, an extreme or an `at`. All ranks must call it, and all get the result.
double measure(const PdecReading& reading, const Storage& storage);

// Fills the result grid of an `at` whose position differs from point to point.
void resample(const PdecReading& reading, Storage& storage);

}  // namespace pdec::runtime
