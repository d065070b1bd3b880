// Finds where values stopped being finite.
#pragma once

#include <optional>
#include <string>

#include "runtime/storage.h"

namespace pdec::runtime {

// "x = 0.5, y = 1"
std::string place_text(const Storage& storage, const Point& point, std::uint32_t axes = ~0U);

// The first such point of an array.
std::optional<std::string> find_not_finite(const Storage& storage, int array,
                                           Within within = Within::Grid);

// A sweep spreads one bad value over the whole grid, so a bad table says more about its origin.
std::optional<std::string> find_bad_table(const Storage& storage, Within within = Within::Grid);

}  // namespace pdec::runtime
