// Changes that make a refused run stable. Each has been compiled and checked before it is offered.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/check/examination.h"
#include "compiler/driver/compile.h"

namespace pdec {

// It has either `steps` or `solve`.
struct Mend {
  std::optional<std::int64_t> steps;  // for the time statement
  std::optional<std::string> solve;   // for the solve statement
  std::string summary;                // "steps >= 4096", "theta >= 0.515"
  bool is_proved = false;             // or only supported
};

std::vector<Mend> find_mends(const Compilation& compilation, check::Examination& examination);

}  // namespace pdec
