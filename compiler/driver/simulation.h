// A compiled program and its running solver. The runtime's failures become Errors with a place.
#pragma once

#include <memory>
#include <type_traits>

#include "compiler/codegen/machine_code.h"
#include "dsl/program.h"
#include "runner/errors.h"
#include "runner/results.h"
#include "runtime/solver.h"

namespace pdec {

// For each parameter: what replaces its definition, or NaN.
std::vector<double> given_values(const Program& program);

class Simulation {
 public:
  // With no threads asked for, it takes as many as the work can use.
  Simulation(const Program& program, CompiledCode code, int threads = 0,
             runtime::Refinement refinement = {},
             std::shared_ptr<runtime::Ranks> ranks = std::make_shared<runtime::Ranks>());

  void advance(std::int64_t steps);
  void run_to_end() { advance(INT64_MAX); }
  const runtime::Solver& solver() const { return *solver_; }

  // Of the current state.
  Results results() { return with_solver(results_of); }

  // Calls `action` with the solver.
  template <typename Action>
  std::invoke_result_t<Action, runtime::Solver&> with_solver(const Action& action) {
    try {
      return action(*solver_);
    } catch (const runtime::Failure& failure) {
      throw placed(failure);
    }
  }

 private:
  Error placed(const runtime::Failure& failure) const;

  CompiledCode code_;
  std::unique_ptr<runtime::Solver> solver_;
};

}  // namespace pdec
