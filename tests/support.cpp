#include "tests/support.h"

#include "dsl/diagnostic.h"

namespace pdec::test {

Compilation compile_text(const std::string& text) { return compile(make_source("test.pde", text)); }

Simulation start(const Compilation& compilation, int width, int threads) {
  return {compilation.program, compile_in_memory(compilation.plan, Target{width}), threads};
}

std::string error_of(const std::string& text) {
  try {
    Simulation simulation = start(compile_text(text));
    simulation.run_to_end();
    simulation.results();
  } catch (const Error& error) {
    return error.render();
  }
  return "no error";
}

std::filesystem::path project_file(const std::string& name) {
  return std::filesystem::path(PDEC_SOURCE_DIR) / name;
}

}  // namespace pdec::test
