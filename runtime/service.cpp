#include "runtime/service.h"

#include "runtime/projection.h"
#include "runtime/ranks/line_services.h"
#include "runtime/sparse_solve.h"
#include "runtime/spectral.h"

namespace pdec::runtime {

std::vector<std::unique_ptr<Service>> make_services(Storage& storage, Team& team) {
  const PdecDescriptor& descriptor = storage.descriptor();
  const std::shared_ptr<SharedFactors> factors = make_shared_factors();
  const auto make = [&](const PdecService& service) {
    switch (static_cast<PdecServiceKind>(service.kind)) {
      case PDEC_SPARSE_SOLVE: return make_sparse_solve(service, storage, factors);
      case PDEC_SPECTRAL_SOLVE: return make_spectral_solve(service, storage, team);
      case PDEC_SPECTRAL_DERIVATIVE: return make_spectral_derivative(service, storage, team);
      case PDEC_SLAB_JOIN: return make_slab_join(service, storage);
      case PDEC_HAND_OVER: return make_hand_over(service, storage);
      case PDEC_PROJECTION: break;
    }
    return make_projection(service, storage);
  };
  std::vector<std::unique_ptr<Service>> services;
  for (const PdecService& service : std::span(descriptor.services, descriptor.service_count)) {
    services.push_back(make(service));
  }
  return services;
}

}  // namespace pdec::runtime
