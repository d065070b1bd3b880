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

  // A sweep along the contiguous axis keeps at least two vectors of lines in flight, so that one
  // works while the other waits for its multiply-add.
  int lines_per_block() const { return std::max(8, 2 * width); }
};

}  // namespace pdec
