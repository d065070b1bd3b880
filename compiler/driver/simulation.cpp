#include "compiler/driver/simulation.h"

#include "dsl/diagnostic.h"
#include "runtime/failure.h"

namespace pdec {

template <typename Action>
void Simulation::reporting_failures(const Action& action) const {
  try {
    action();
  } catch (const runtime::Failure& failure) {
    const bool is_bad_program = failure.kind() == runtime::Failure::Kind::BadProgram;
    throw Error(code_.sites.at(failure.site()), "{}", failure.what())
        .help("{}", failure.help())
        .exits_with(is_bad_program ? ExitCode::BadProgram : ExitCode::RunFailed);
  }
}

Simulation::Simulation(const Program& program, CompiledCode code, int threads,
                       runtime::Refinement refinement)
    : code_(std::move(code)) {
  runtime::Settings settings{.threads = threads, .refinement = refinement};
  for (const Parameter& parameter : program.parameters) {
    if (parameter.given) settings.parameters[parameter.name] = *parameter.given;
  }
  reporting_failures(
      [&] { solver_ = std::make_unique<runtime::Solver>(*code_.descriptor, settings); });
}

void Simulation::advance(std::int64_t steps) {
  reporting_failures([&] { solver_->advance(steps); });
}

Results Simulation::results() {
  Results results{.steps = solver_->steps_taken(), .points = solver_->point_count()};
  reporting_failures([&] {
    for (const PdecOutput& output : solver_->outputs()) {
      if (output.kind == PDEC_OBJECTION) continue;
      const double value = solver_->value(output);
      if (output.kind == PDEC_PRINT) results.prints.emplace_back(output.name, value);
      if (output.kind == PDEC_MAXIMUM_ERROR) results.errors.push_back({output.name, value});
      if (output.kind == PDEC_L2_ERROR) results.errors.back().l2 = value;
    }
  });
  for (const runtime::Series& series : solver_->series()) {
    results.series.push_back({series.output->name, series.times, series.values});
  }
  return results;
}

}  // namespace pdec
