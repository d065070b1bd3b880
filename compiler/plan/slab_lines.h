// Lines that run across the cut, by Wang's partition with a block on each rank. The lines may be
// banded or periodic, and for coupled fields each entry is a block.
//
// A rank eliminates its piece with the unknowns on either side of it left open. On the way it works
// out how its own first and last unknowns depend on those. The runtime joins these links of all
// ranks and solves for the open unknowns, and then each rank substitutes back. So the grid is
// walked twice, as it is on one rank, and no factor depends on another rank.
#pragma once

#include "compiler/plan/sweeps.h"

namespace pdec {

class SlabSolver {
 public:
  explicit SlabSolver(Sweeps& sweeps) : sweeps_(sweeps) {}

  OrReason<SolverPlan> try_line(const StageSystem& stage);

 private:
  using Matrices = std::vector<SmallMatrix>;  // by distance, from 1

  // With b the unknowns before the slab, the nearest first, each row becomes
  //   y = inverse_pivot*(rhs + the sum of lower[d]*y[-d]),
  //   x = y + spike*b + the sum of up[d]*x[+d].
  struct Factors {
    SmallMatrix inverse_pivot;
    Matrices lower;
    Matrices up;
    SmallMatrix spike;
    SmallMatrix weight;  // of a row's y in the slab's first and last unknowns
    // For each of those, the weights of b and then of the unknowns after the slab.
    std::vector<Store> links;
    std::vector<Recurrence> in_sweep;
  };

  Factors factor(const Band& band);
  Factors eliminate(const Band& band, Leg& leg);
  void link(const Band& band, Factors& factors, Leg& leg);
  Leg join(const Band& band, const Factors& factors, const SmallMatrix& y, Leg& forward);

  SmallMatrix keep_if_computed(const std::string& name, const SmallMatrix& values, const Band& band,
                               Leg& leg);
  std::vector<Store> final_stores(const SmallMatrix& currents, AxisSet axes);

  Sweeps& sweeps_;
  FactorCache<Factors> factored_;
};

}  // namespace pdec
