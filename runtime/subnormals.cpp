#include "runtime/subnormals.h"

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace pdec::runtime {

#if defined(__x86_64__)
FlushSubnormals::FlushSubnormals() : saved_(_mm_getcsr()) {
  constexpr unsigned flush_results_and_operands = 0x8040;
  _mm_setcsr(saved_ | flush_results_and_operands);
}

FlushSubnormals::~FlushSubnormals() { _mm_setcsr(saved_); }
#else
FlushSubnormals::FlushSubnormals() = default;
FlushSubnormals::~FlushSubnormals() = default;
#endif

}  // namespace pdec::runtime
