// The shape of the vector code.
#pragma once

#include <algorithm>
#include <string>

namespace pdec {

// The widest that this processor has: AVX-512, AVX2, or 128 bits. Wider code also runs, in pieces.
int host_vector_width();

struct Processor {
  std::string name = "native";  // or as LLVM knows it
  int vector_width = host_vector_width();
};

struct Target {
  int width = 2;  // doubles in a vector: 2, 4 or 8
  // A single line gets a folded kernel too, which takes longer to compile than all the rest.
  bool folds_lines = true;
  Processor processor;

  // A sweep along the contiguous axis keeps two vectors of lines in flight, so that one works while
  // the other waits for its multiply-add. At the widest, that may be too many for the grid.
  bool takes_few_lines = false;
  bool prefetches = true;  // on a grid that stays in the cache, the code for it only costs time
  // If not, a pass takes its `alone` form where it has one. Threads still give the right result,
  // but may have to wait for each other.
  bool shares_passes = true;

  int lines_per_block() const { return takes_few_lines ? 8 : std::max(8, 2 * width); }
};

}  // namespace pdec
