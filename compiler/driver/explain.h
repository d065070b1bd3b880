// What the compiler made of a program, as text.
#pragma once

#include <string>

#include "compiler/codegen/target.h"
#include "compiler/driver/compile.h"

namespace pdec {

enum class Listing { Plan, Stencils, Kernels, Llvm, Assembly };

// By the names that users give.
const std::map<std::string, Listing>& listings();

std::string explain(const Compilation& compilation, Listing listing, const Target& given);

}  // namespace pdec
