#include "compiler/driver/compile.h"
#include "tests/fuzz/sources.h"
#include "tests/fuzz/targets.h"

namespace pdec::fuzz {

bool plan(std::string_view bytes) {
  return accepts(bytes, [](const Source& source) { compile(source); });
}

}  // namespace pdec::fuzz
