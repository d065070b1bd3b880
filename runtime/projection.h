// Galerkin's start values: the L2 projection of a formula on the modes of spectral axes.
//
// Between two nodes, every mode is a polynomial of low degree, to rounding. So only the formula's
// moments on each such panel matter. They are found by adaptive quadrature, which copes with kinks
// and jumps anywhere, and one FFT for each moment sums them up.
#pragma once

#include "runtime/service.h"

namespace pdec::runtime {

std::unique_ptr<Service> make_projection(const PdecService& service, Storage& storage);

}  // namespace pdec::runtime
