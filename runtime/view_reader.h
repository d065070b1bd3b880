// Hands out a view's values row by row: at all points, fixed ones too, or on a slice.
#pragma once

#include <functional>
#include <span>

#include "runtime/storage.h"

namespace pdec::runtime {

using RowSink = std::function<void(std::span<const double>)>;
// `position` is that of the row's first value among all of the view, the first axis slowest.
using PlacedSink = std::function<void(std::int64_t position, std::span<const double>)>;

// `reading` is the view's last one. Each rank gets only its own part.
void read_values(const PdecReading& reading, const Storage& storage, const PlacedSink& take);

}  // namespace pdec::runtime
