// What passes between the ranks in the middle of a sweep across the cut.
#pragma once

#include "runtime/service.h"

namespace pdec::runtime {

// Wang's partition. Each rank solves the reduced systems of an equal share of the lines: it gets
// one message from each rank, and sends one back.
std::unique_ptr<Service> make_slab_join(const PdecService& service, Storage& storage);

// Each output gets its input from the neighbour upstream, or stays zero if there is none.
std::unique_ptr<Service> make_hand_over(const PdecService& service, Storage& storage);

}  // namespace pdec::runtime
