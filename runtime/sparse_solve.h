// An implicit stage that no sweep can solve.
#pragma once

#include "runtime/service.h"

namespace pdec::runtime {

// Stages whose matrices are multiples of each other, as TR-BDF2's are, factor only once.
struct SharedFactors;
std::shared_ptr<SharedFactors> make_shared_factors();

std::unique_ptr<Service> make_sparse_solve(const PdecService& service, Storage& storage,
                                           std::shared_ptr<SharedFactors> shared);

}  // namespace pdec::runtime
