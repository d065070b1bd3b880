// A scheme by itself, for all diffusion problems in so many dimensions and all step sizes.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/check/analysis/mode_search.h"
#include "dsl/program.h"

namespace pdec::check {

struct Analysis {
  std::string scheme;
  std::vector<std::pair<std::string, double>> parameters;
  std::optional<int> order;
  std::optional<TestMode> growing;  // none if the search found the scheme unconditionally stable
  std::string amplification;
};

// Throws an Error if the scheme does not suit so many parts, or is not consistent.
Analysis analyze(const SchemeUse& scheme, const ProblemClass& problems);

struct Threshold {
  enum class Kind { Found, FailsForLarge, HoldsForAll };

  Kind kind = Kind::Found;
  double value = 0;  // the least from which on it is unconditionally stable
};

Threshold find_threshold(SchemeUse scheme, const std::string& parameter,
                         const ProblemClass& problems);

}  // namespace pdec::check
