#include "runner/plot/cairo.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include "formats/file_error.h"

namespace pdec {

CairoFunction::CairoFunction(const char* name) {
  void* library = dlopen("libcairo.so.2", RTLD_LAZY);
  address_ = library == nullptr ? nullptr : dlsym(library, name);
  if (address_ != nullptr) return;
  throw formats::FileError(fmt::format("pictures need the Cairo library: {}", dlerror()),
                           "on Debian, install libcairo2 and fonts-dejavu-core");
}

const Cairo& cairo() {
  static const Cairo functions;
  return functions;
}

}  // namespace pdec
