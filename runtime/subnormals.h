// Keeps subnormal numbers out of the kernels.
#pragma once

namespace pdec::runtime {

// While it lives, this thread treats subnormal numbers as zero. The tail of a diffusing peak is
// made of them, and many processors take a hundred times longer over each.
class FlushSubnormals {
 public:
  FlushSubnormals();
  ~FlushSubnormals();
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  unsigned saved_ = 0;
};

}  // namespace pdec::runtime
