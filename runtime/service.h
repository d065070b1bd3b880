// Work on a whole grid that the runtime does for generated code.
#pragma once

#include <memory>
#include <vector>

#include "runtime/storage.h"
#include "runtime/team.h"

namespace pdec::runtime {

class Service {
 public:
  virtual ~Service() = default;

  // The two grids may be the same. It may throw a Failure.
  virtual void run(int input, int output) = 0;
};

// The descriptor's services, by their numbers.
std::vector<std::unique_ptr<Service>> make_services(Storage& storage, Team& team);

}  // namespace pdec::runtime
