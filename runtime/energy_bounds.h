// Guaranteed bounds of one operator's energy by another's: (A u, u) <= b (R u, u) for all u.
//
// No eigenvalue is estimated. A bound is accepted only if b R - A is shown to be non-negative:
// point by point (local_energy.h), or on a small grid by factoring the whole matrix.
#pragma once

#include "runtime/storage.h"

namespace pdec::runtime {

// A is -sign times the number's matrix, and R minus the one it is relative to, both at the current
// time. The result is at least `known`, and infinite if no bound is found. `calls` says how often
// this will be asked, and so how much time each call may take.
double raise_energy_bound(const Storage& storage, const PdecNumber& number, double sign,
                          double known, std::int64_t calls);

}  // namespace pdec::runtime
