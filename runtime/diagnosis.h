// Finds where values stopped being finite.
#pragma once

#include <optional>
#include <string>

#include "runtime/storage.h"

namespace pdec::runtime {

// "x = 0.5, y = 1"
std::string place_text(const Storage& storage, const Point& point, std::uint32_t axes = ~0U);

// The place of an array's first value that is not finite. That of a scalar is an empty text.
std::optional<std::string> find_not_finite(const Storage& storage, int array,
                                           Within within = Within::Grid);

// What it means that a table is not finite, and where. A sweep spreads one bad value over the whole
// grid, so this says more about its origin than a field does.
std::optional<std::string> find_bad_table(const Storage& storage, Within within = Within::Grid);

}  // namespace pdec::runtime
