#include "compiler/driver/runtime_objects.h"

// The assembler looks for these files in the build folder.
asm(R"(
  .pushsection .rodata
pdec_library_begin:
  .incbin "library_runtime.o"
pdec_executable_begin:
  .incbin "executable_runtime.o"
pdec_executable_end:
  .popsection
)");

extern "C" const char pdec_library_begin, pdec_executable_begin, pdec_executable_end;

namespace pdec {

std::string_view library_runtime() { return {&pdec_library_begin, &pdec_executable_begin}; }
std::string_view executable_runtime() { return {&pdec_executable_begin, &pdec_executable_end}; }

}  // namespace pdec
