// The search for a growing mode among those of all diffusion problems.
#pragma once

#include <optional>
#include <vector>

#include "compiler/check/step/linear_step.h"

namespace pdec::check {

struct ProblemClass {
  int dimensions = 2;
  bool has_mixed_terms = false;
};

struct TestedStep {
  LinearStep step;
  int time_order = 1;
  bool knows_operator_size = false;  // its weights then take the operator's norm to be 1
};

struct TestMode {
  std::vector<double> z;  // dt times the eigenvalue of each part, from F[0]
  double factor = 0;      // its size
};

// A mode that it has found is tried first on the next step. So as a parameter closes in on its
// bound, the search follows the mode that sets the bound.
class ModeSearch {
 public:
  explicit ModeSearch(const ProblemClass& problems);

  std::optional<TestMode> growing_mode(const TestedStep& step);

  // The logarithms of -z[1], ..., -z[K]; then where z[0] lies in its range, from -1 to 1.
  using Position = std::vector<double>;

 private:
  ProblemClass problems_;
  std::vector<Position> lattice_;
  std::vector<Position> found_;
};

}  // namespace pdec::check
