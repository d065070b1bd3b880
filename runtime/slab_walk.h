// Takes a pass slab by slab along the first axis, so that each slab goes through all of the kernels
// while it is in the cache.
//
// Threads take whole slabs, and form a pipeline: a sweep across the slabs follows that of the slab
// before, piece by piece, while the other kernels of both slabs run side by side.
#pragma once

#include "runtime/kernel_caller.h"
#include "runtime/team.h"

namespace pdec::runtime {

// The rows of a slab, if so many threads take them.
std::int64_t slab_rows(const Storage& storage, int threads);

// A part of a pass, counted in the rows that its first kernel has taken. The count goes on past the
// last row, while the kernels that trail catch up.
using Stretch = Range;
constexpr Stretch whole_pass{0, INT64_MAX / 2};

class SlabWalk {
 public:
  SlabWalk(const PdecPass& pass, const Storage& storage, std::int64_t rows, Stretch stretch);

  // A kernel's rows in all slabs. There may be none.
  PdecBox rows_of(int kernel) const { return box_between(stretch_, kernel); }

  std::int64_t slab_count() const { return slab_count_; }

  std::int64_t lowest_slab() const;  // that holds the first row of the grid

  void run_alone(KernelCaller& caller) const;

  // `progress` has a signal for each slab, and they start at zero.
  void run_in_team(Team::Task task, KernelCaller& caller, std::span<Signal> progress) const;

 private:
  // A kernel's rows of a slab. There may be none.
  PdecBox box_of(std::int64_t slab, int kernel) const;
  PdecBox box_between(Stretch stretch, int kernel) const;
  void aim_prefetch(int kernel, std::int64_t slabs_ahead, KernelCaller& caller) const;
  void wait_for_inputs(int kernel, std::span<const Signal> earlier) const;
  void follow(int kernel, const Cut& cut, KernelCaller& caller, std::span<Signal> progress) const;

  const PdecPass& pass_;
  const Storage& storage_;
  PdecBox all_;
  std::int64_t all_rows_;
  Stretch stretch_;
  std::int64_t rows_;  // of a slab
  std::int64_t longest_lag_;
  std::int64_t overhang_;  // of the first slab, so that the cuts are the same in both directions
  std::int64_t slab_count_;
  bool prefetches_;
};

}  // namespace pdec::runtime
