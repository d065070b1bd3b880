// The legs of a folded line that go from block to block. They run on scalars, between two legs that
// have a block in each lane.
#pragma once

#include <map>

#include "compiler/codegen/kernel_frame.h"

namespace pdec {

class BlockWalk {
 public:
  // The values of recurrences in one vector of lines, by their numbers.
  using States = std::map<int, Var>;

  BlockWalk(KernelFrame& frame, int blocks) : frame_(frame), emit_(frame.emit()), blocks_(blocks) {}

  // It reads the final values of earlier legs from `groups`, and adds its own value for each block.
  void walk(const Leg& leg, std::vector<States>& groups);

 private:
  Pointer values_of(int recurrence);

  KernelFrame& frame_;
  Emitter& emit_;
  int blocks_;
  std::map<int, Pointer> by_block_;
  States scalars_;
};

}  // namespace pdec
