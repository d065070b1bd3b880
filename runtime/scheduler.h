// Runs passes, on one thread or on several.
//
// A kernel does the same arithmetic on a point whatever box it is given, and no line of a sweep is
// ever cut. So the result is the same, bit for bit, for every number of threads.
#pragma once

#include <span>
#include <vector>

#include "runtime/ranks/halos.h"
#include "runtime/service.h"
#include "runtime/slab_walk.h"

namespace pdec::runtime {

inline std::span<const PdecPass> passes_of(const PdecTurn& turn) {
  return {turn.passes, static_cast<std::size_t>(turn.pass_count)};
}

class Scheduler {
 public:
  Scheduler(Storage& storage, int threads);

  // If it throws, the old team stays.
  void set_threads(int threads, Sharing sharing = Sharing::IfItPays);
  // After the step size has changed.
  void forget_factors() {
    for (const auto& service : services_) service->forget_factors();
  }

  // The services that have given up their first method: see Service.
  std::vector<int> fallbacks() const;
  void fall_back(std::span<const int> services);

  // Returns whether a field may hold a value that is not finite.
  bool run(std::span<const PdecPass> passes);

  void exchange_halos(Halos::Grids grids) { halos_.exchange(grids); }

 private:
  void repeat(std::span<const PdecPass> passes);
  void run_pass(const PdecPass& pass);
  void run_with_inner_halo(const PdecPass& pass);
  void run_kernels(const PdecPass& pass, Stretch stretch);
  void run_service(const PdecKernel& call);
  void run_alone(const PdecPass& pass, Stretch stretch);
  void share_slabs(const PdecPass& pass, Stretch stretch);
  void share_lines(const PdecKernel& kernel, const PdecBox& box);
  bool is_worth_sharing(const PdecBox& box) const;
  PdecBox box_of(const PdecKernel& kernel) const;

  Storage& storage_;
  Halos halos_{storage_};
  std::unique_ptr<Team> team_;
  std::vector<std::unique_ptr<Service>> services_;
  std::vector<KernelCaller> callers_;  // by member
  std::vector<Signal> progress_;       // by slab
  std::int64_t rows_alone_;            // of a slab
  std::int64_t rows_in_team_ = 1;
};

}  // namespace pdec::runtime
