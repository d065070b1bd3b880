// Chooses the solver for an implicit stage. Each is a candidate that gives a kernel or says why
// not.
#pragma once

#include "compiler/plan/banded.h"
#include "compiler/plan/services.h"
#include "compiler/plan/tridiagonal.h"

namespace pdec {

class Solvers {
 public:
  Solvers(Sweeps& sweeps, Services& services)
      : sweeps_(sweeps), services_(services), tridiagonal_(sweeps), banded_(sweeps) {}

  // The cheapest that applies.
  SolverPlan plan(const StageSystem& stage);

 private:
  Sweeps& sweeps_;
  Services& services_;
  TridiagonalSolver tridiagonal_;
  BandedSolver banded_;
};

}  // namespace pdec
