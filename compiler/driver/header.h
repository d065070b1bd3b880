// The C header of a built solver.
#pragma once

#include <string>
#include <vector>

#include "compiler/driver/compile.h"
#include "compiler/driver/product.h"
#include "runtime/solver.h"

namespace pdec {

// "create", "destroy", ...
std::vector<std::string> api_functions();

// The solver has the parameters of the build. `report` is the checker's, as text.
std::string header_text(const Product& product, const Compilation& compilation,
                        const runtime::Solver& solver, const Processor& processor,
                        const std::string& report);

// Throws an Error if a header that pdec did not write is in the way.
void check_header_may_be_written(const Product& product);

}  // namespace pdec
