#include "runtime/block.h"

#include <sys/mman.h>

#include <algorithm>

#include "runtime/abi.h"

namespace pdec::runtime {

Block::Block(std::size_t doubles) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t wanted = std::max<std::size_t>(doubles, 1) * sizeof(double);
  const std::size_t alignment =
      wanted >= huge_page / 4 ? huge_page : PDEC_ALIGNMENT * sizeof(double);
  const std::size_t bytes = (wanted + alignment - 1) / alignment * alignment;
  const Free free{static_cast<std::align_val_t>(alignment)};
  data_ = {static_cast<double*>(::operator new(bytes, free.alignment)), free};
  // Only advice: huge pages spare page faults now, and misses of the TLB later.
  if (alignment == huge_page) madvise(data_.get(), bytes, MADV_HUGEPAGE);
  std::fill_n(data_.get(), doubles, 0.0);
}

}  // namespace pdec::runtime
