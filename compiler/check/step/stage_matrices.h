// A stage as  own Y = the sum of matrices times earlier stages,  each matrix being a multiple of I
// plus multiples of sums of parts.
#pragma once

#include <map>
#include <vector>

#include "compiler/check/grid/operators.h"
#include "compiler/check/step/linear_step.h"

namespace pdec::check {

// weight * sum(t + when*dt), where the parts are those of A = -F.
struct Share {
  OperatorSum sum;
  double when = 0;
  double weight = 0;
};

struct StageMatrix {
  double of_identity = 0;
  std::vector<Share> shares;
};

struct StageMatrices {
  int stage = 0;
  StageMatrix own;  // scaled so that it has I once, if at all
  std::map<int, StageMatrix> of_earlier;
};

// Empty if the step has a mass, damping or inner stages, or evaluates an operator at an unknown
// time.
std::vector<StageMatrices> stage_matrices(const LinearStep& step, double dt,
                                          const Operators& operators);

}  // namespace pdec::check
