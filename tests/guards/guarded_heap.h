// A heap whose blocks each touch a page that cannot be read or written. It replaces `new` and
// `delete` in the program that links it.
#pragma once

#include "dsl/ids.h"

namespace pdec::test {

// While it lives, this thread's new blocks end at such a page, or begin at one.
class GuardedHeap {
 public:
  explicit GuardedHeap(Side side);
  ~GuardedHeap();
  GuardedHeap(const GuardedHeap&) = delete;
  GuardedHeap& operator=(const GuardedHeap&) = delete;
};

}  // namespace pdec::test
