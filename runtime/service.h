// Work on a whole grid that the runtime does for generated code.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "runtime/storage.h"
#include "runtime/team.h"

namespace pdec::runtime {

class Service {
 public:
  virtual ~Service() = default;

  // A grid for each of its fields; only a sparse solve has more than one.
  using Grids = std::span<const std::int32_t>;

  // An output may be an input too. It may throw a Failure.
  virtual void run(Grids inputs, Grids outputs) = 0;

  virtual void forget_factors() {}

  // A solver whose iteration has once failed goes on with factors. A run that is resumed must do
  // the same, to give the same bits.
  virtual bool has_fallen_back() const { return false; }
  virtual void fall_back() {}
};

// The descriptor's services, by their numbers.
std::vector<std::unique_ptr<Service>> make_services(Storage& storage, Team& team);

}  // namespace pdec::runtime
