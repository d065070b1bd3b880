// What the commands say on standard error, other than errors. Each message is one line.
#pragma once

#include <string_view>
#include <vector>

#include "compiler/check/caution.h"
#include "compiler/driver/compile.h"

namespace pdec {

// After "note: ".
void write_note(std::string_view text);

// The scheme that the compiler chose, and the planner's warnings.
void write_notes(const Compilation& compilation);

// The checker's, each with its code.
void write_warnings(const std::vector<check::Caution>& warnings);

}  // namespace pdec
