// Runs passes: cuts the grid into slabs for the cache, and into shares for the threads.
//
// A kernel does the same arithmetic on a point whatever box it is given, and no line of a sweep is
// ever cut. So the result is the same, bit for bit, for every number of threads.
#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "runtime/service.h"

namespace pdec::runtime {

inline std::span<const PdecPass> passes_of(const PdecTurn& turn) {
  return {turn.passes, static_cast<std::size_t>(turn.pass_count)};
}

class Scheduler {
 public:
  Scheduler(Storage& storage, int threads);

  // If it throws, the old team stays.
  void set_threads(int threads);
  // After the step size has changed.
  void forget_factors() {
    for (const auto& service : services_) service->forget_factors();
  }

  // The services that have given up their first method: see Service.
  std::vector<int> fallbacks() const;
  void fall_back(std::span<const int> services);

  // Returns whether a field may hold a value that is not finite.
  bool run(std::span<const PdecPass> passes);

 private:
  void repeat(std::span<const PdecPass> passes);
  void run_pass(const PdecPass& pass);
  void run_in_slabs(const PdecPass& pass, const PdecBox& box, int member);
  void call_in_strips(const PdecKernel& kernel, const PdecBox& box, int member);
  void run_shared(const PdecKernel& kernel);
  void call(const PdecKernel& kernel, const PdecBox& box, int member);
  PdecFunction function_for(const PdecKernel& kernel, const PdecBox& box) const;
  PdecBox box_of(const PdecKernel& kernel) const;
  PdecBox share_of(PdecBox box, int axis, std::int64_t unit, int member) const;
  std::int64_t unit_of(const PdecKernel& kernel, int axis) const;

  Storage& storage_;
  std::unique_ptr<Team> team_;
  std::vector<std::unique_ptr<Service>> services_;
  std::vector<Block> scratch_;  // by member
  std::int64_t slab_rows_;
  std::atomic<bool> suspect_ = false;
};

}  // namespace pdec::runtime
