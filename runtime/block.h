// Aligned memory that starts as zeros.
#pragma once

#include <cstddef>
#include <memory>
#include <new>

namespace pdec::runtime {

class Block {
 public:
  explicit Block(std::size_t doubles);
  double* data() const { return data_.get(); }

 private:
  struct Free {
    std::align_val_t alignment;
    void operator()(double* data) const { ::operator delete(data, alignment); }
  };
  std::unique_ptr<double, Free> data_;
};

}  // namespace pdec::runtime
