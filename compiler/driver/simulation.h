// A compiled program and its running solver. The runtime's failures become Errors with a place.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "compiler/codegen/jit.h"
#include "dsl/program.h"
#include "runtime/solver.h"

namespace pdec {

struct FieldError {
  std::string field;
  double maximum = 0;
  double l2 = 0;
};

struct NamedSeries {
  std::string name;
  std::vector<double> times;
  std::vector<double> values;
};

struct Results {
  std::vector<std::pair<std::string, double>> prints;
  std::vector<NamedSeries> series;
  std::vector<FieldError> errors;
  std::int64_t steps = 0;
  std::int64_t points = 0;
};

class Simulation {
 public:
  // With no threads asked for, it takes as many as the work can use.
  Simulation(const Program& program, CompiledCode code, int threads = 0,
             runtime::Refinement refinement = {});

  void advance(std::int64_t steps);
  void run_to_end() { advance(INT64_MAX); }
  const runtime::Solver& solver() const { return *solver_; }

  // Of the current state.
  Results results();

 private:
  template <typename Action>
  void reporting_failures(const Action& action) const;

  CompiledCode code_;
  std::unique_ptr<runtime::Solver> solver_;
};

}  // namespace pdec
