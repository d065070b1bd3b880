// Guaranteed bounds of one operator's energy by another's: (A u, u) <= b (R u, u) for all u.
//
// No eigenvalue is estimated. A bound is accepted only if b R - A is shown to be non-negative:
// point by point (local_energy.h), or on a small grid by factoring the whole matrix.
#pragma once

#include <optional>
#include <vector>

#include "runtime/rows.h"

namespace pdec::runtime {

struct EnergyPair {
  Weights a;
  Weights r;
  // The lower triangle of a quadratic form in each point's differences to its neighbours. It says
  // how to share out the energy of `a`.
  std::optional<Weights> slope_form;
  std::vector<double> inner_product;
  int site = 0;
};

// Parts that add up to the equation may do so only to rounding.
bool is_negligible(const Weights& matrix, const Weights& beside);

// A is -sign times `a`, and R is -r. The result is at least `known`, and infinite if no bound is
// found. `calls` says how often this will be asked, and so how much time each call may take.
double raise_energy_bound(const Storage& storage, const EnergyPair& pair, double sign, double known,
                          std::int64_t calls);

}  // namespace pdec::runtime
