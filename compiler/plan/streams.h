// What a pass fetches from memory, and which of its kernels does so.
//
// Left alone, a slab's first kernel would wait for memory, and the others leave it idle. So on a
// grid beyond the cache, the kernels of a slab prefetch the next one, and the longest take the most
// arrays. They ask line by line as they go, since a processor drops most of a burst of requests.
#pragma once

#include "compiler/plan/plan.h"

namespace pdec {

// An array as large as the grid.
struct Stream {
  ArrayId array;
  int kernel = 0;  // that prefetches it
  int lead = 0;    // the rows by which its first use is ahead of that kernel
};

std::vector<Stream> streams_of(const Pass& pass, const Plan& plan);

// How many arrays a kernel's code can prefetch. It does not depend on the pass, so that passes can
// share that code.
int prefetch_slots(const Kernel& kernel, const Plan& plan);

// The arrays as large as the grid that a kernel reads or writes.
std::vector<ArrayId> large_arrays(const Kernel& kernel, const Plan& plan);

}  // namespace pdec
