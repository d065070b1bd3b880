// The options that say which program to compile, and how.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/codegen/target.h"
#include "compiler/driver/compile.h"

namespace pdec {

struct ProgramOptions {
  std::string file;
  std::vector<std::string> settings;  // "name=value"
  std::optional<std::string> solve;
  Target target{host_vector_width()};
};

// A scheme that the compiler chooses is named on standard error.
Compilation compile(const ProgramOptions& options);

}  // namespace pdec
