// The runtime as object files, which pdec carries within itself. See cmake/prelink.cmake.
#pragma once

#include <string_view>

namespace pdec {

std::string_view library_runtime();     // with the C API
std::string_view executable_runtime();  // with a `main`

}  // namespace pdec
