// One thread's way of calling kernels on parts of the grid.
#pragma once

#include "runtime/storage.h"

namespace pdec::runtime {

inline std::int64_t divide_up(std::int64_t a, std::int64_t b) { return (a + b - 1) / b; }

// A box, cut along one axis into pieces of equal width, but for the last.
class Cut {
 public:
  Cut(const PdecBox& box, int axis, std::int64_t width) : box_(box), axis_(axis), width_(width) {}

  std::int64_t count() const { return divide_up(range_of(box_, axis_).size(), width_); }
  PdecBox piece(std::int64_t number) const;

 private:
  PdecBox box_;
  int axis_;
  std::int64_t width_;
};

// Cuts a box into at most `pieces` that the kernel can take in any order: along the slowest axis
// that gives more than half as many, or else along the one that gives most.
Cut cut_for(const PdecKernel& kernel, const PdecBox& box, std::int64_t pieces,
            const Storage& storage);

class alignas(64) KernelCaller {
 public:
  explicit KernelCaller(const Storage& storage);
  static std::int64_t scratch_size(const Storage& storage);  // in doubles

  void call(const PdecKernel& kernel, const PdecBox& box);
  void call_in_strips(const PdecKernel& kernel, const PdecBox& box);

  // What the next calls prefetch.
  std::span<const double*> arrays_ahead() { return workspace_.ahead; }

  // Whether a kernel has written a value of a field that may not be finite.
  bool is_suspect() const { return is_suspect_; }
  void forget_suspicion() { is_suspect_ = false; }

 private:
  PdecFunction function_for(const PdecKernel& kernel, const PdecBox& box) const;

  const Storage* storage_;
  Block scratch_;
  PdecWorkspace workspace_{};
  bool is_suspect_ = false;
};

}  // namespace pdec::runtime
