// Compares two energies point by point, in time and memory that are linear in the grid.
//
// The energy of a symmetric stencil is a sum over coupled pairs of weight*(u[p] - u[q])^2, plus a
// multiple of each u[p]^2. A pair that is two steps apart is the difference of two slopes at a
// point between them. So the energy is a sum over points of small quadratic forms in the slopes
// there, whose matrices hold the equation's coefficients. What bounds each of these bounds the sum.
#pragma once

#include <vector>

#include "runtime/energy_bounds.h"

namespace pdec::runtime {

// A <= bound*R + diag(excess).
struct LocalBound {
  double bound = 0;            // infinite if there is none, or a stencil is too wide
  std::vector<double> excess;  // multiples of u[p]^2 where R has none; empty if there are none
  bool is_by_edges = false;    // it is a plain ratio of conductivities, and so sharp enough
};

// A and R are as in energy_bounds.h.
LocalBound bound_locally(const Storage& storage, const EnergyPair& pair, double sign);

}  // namespace pdec::runtime
