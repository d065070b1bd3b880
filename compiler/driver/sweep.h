// One run for each combination of parameters' values. Small grids run side by side.
#pragma once

#include <functional>

#include "compiler/driver/admission.h"
#include "compiler/driver/code_store.h"
#include "runner/report.h"

namespace pdec {

using Sweep = syntax::Alternatives;

struct SweptValue {
  std::string name;
  std::string text;
  std::optional<double> number;  // unless the program is wrong with it
};

struct SweptRun {
  std::vector<SweptValue> values;
  std::vector<check::Caution> warnings;
  Seconds seconds;
  Results results;
  std::optional<Error> error;  // in the place of results
};

struct SweepOptions {
  Target target;
  int threads = 0;
  // It sees each new compilation.
  std::function<void(const Compilation&)> announce;
  // It takes a started simulation to its end, and fills in the run. It may throw an Error.
  std::function<void(const Compilation&, Simulation&, SweptRun&)> finish;
};

// The first sweep changes slowest. A run that fails does not stop the others.
std::vector<SweptRun> run_sweeps(const std::shared_ptr<const syntax::File>& text,
                                 const Overrides& overrides, const std::vector<Sweep>& sweeps,
                                 const SweepOptions& options);

}  // namespace pdec
