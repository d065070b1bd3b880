#include "compiler/driver/simulation.h"

#include <cmath>

namespace pdec {

std::vector<double> given_values(const Program& program) {
  std::vector<double> values;
  values.reserve(program.parameters.size());
  for (const Parameter& parameter : program.parameters)
    values.push_back(parameter.given.value_or(NAN));
  return values;
}

Simulation::Simulation(const Program& program, CompiledCode code, int threads,
                       runtime::Refinement refinement, std::shared_ptr<runtime::Ranks> ranks)
    : code_(std::move(code)) {
  const runtime::Given given{given_values(program), program.known.inputs, refinement,
                             std::move(ranks)};
  try {
    solver_ = std::make_unique<runtime::Solver>(*code_.descriptor, given, threads);
  } catch (const runtime::Failure& failure) {
    throw placed(failure);
  }
}

void Simulation::advance(std::int64_t steps) {
  with_solver([&](runtime::Solver& solver) { solver.advance(steps); });
}

Error Simulation::placed(const runtime::Failure& failure) const {
  return error_of(failure, failure.site() == PDEC_NONE ? Span() : code_.sites.at(failure.site()));
}

}  // namespace pdec
