// What libFuzzer calls. The build names the target.
#include <cstddef>
#include <cstdint>

#include "tests/fuzz/targets.h"

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  pdec::fuzz::PDEC_FUZZ_TARGET({reinterpret_cast<const char*>(data), size});
  return 0;
}
