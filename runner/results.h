// The numbers that a run gives.
#pragma once

#include <string>
#include <utility>
#include <vector>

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
  std::string time_name;  // "step" for a steady problem
};

// What a series runs over: the name of the time, or "step".
const char* time_name_of(const runtime::Solver& solver);

// Of the current state. It may throw a Failure.
Results results_of(runtime::Solver& solver);

}  // namespace pdec
