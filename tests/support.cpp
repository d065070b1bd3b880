#include "tests/support.h"

#include "dsl/diagnostic.h"

namespace pdec::test {

Compilation compile_text(const std::string& text) { return compile(make_source("test.pde", text)); }

Simulation start(const Compilation& compilation, int width, int threads) {
  return start(compilation, compile_in_memory(compilation.plan, Target{width}), threads);
}

Simulation start(const Compilation& compilation, const CompiledCode& code, int threads) {
  Simulation simulation(compilation.program, code, threads);
  simulation.with_solver(
      [&](runtime::Solver& solver) { solver.set_threads(threads, runtime::Sharing::Always); });
  return simulation;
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
