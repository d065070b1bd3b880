// Shortcuts for tests that start from a program's text.
#pragma once

#include <filesystem>
#include <string>

#include "compiler/driver/compile.h"
#include "compiler/driver/simulation.h"

namespace pdec::test {

Compilation compile_text(const std::string& text);
// The threads share all work, however little there is.
Simulation start(const Compilation& compilation, int width = host_vector_width(), int threads = 1);
Simulation start(const Compilation& compilation, const CompiledCode& code, int threads);

// The rendered error that compiling and running gives, or "no error".
std::string error_of(const std::string& text);

std::filesystem::path project_file(const std::string& name);

}  // namespace pdec::test
