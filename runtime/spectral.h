// Derivatives and implicit stages along one spectral axis: each line's modes are scaled.
#pragma once

#include "runtime/service.h"

namespace pdec::runtime {

std::unique_ptr<Service> make_spectral_derivative(const PdecService& service, Storage& storage,
                                                  Team& team);
std::unique_ptr<Service> make_spectral_solve(const PdecService& service, Storage& storage,
                                             Team& team);

}  // namespace pdec::runtime
