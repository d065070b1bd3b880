// The discrete problem as text.
#pragma once

#include <string>

#include "compiler/discretize/system.h"

namespace pdec {

// Each operator as written, a line for each.
std::string parts_text(const System& system, const Names& names);

// Each operator's weights and source.
std::string stencils_text(const System& system, const Names& names);

}  // namespace pdec
