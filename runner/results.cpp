#include "runner/results.h"

namespace pdec {

const char* time_name_of(const runtime::Solver& solver) {
  const PdecTime* time = solver.storage().descriptor().time;
  return time != nullptr ? time->name : "step";
}

Results results_of(runtime::Solver& solver) {
  Results results{.steps = solver.steps_taken(),
                  .points = solver.point_count(),
                  .time_name = time_name_of(solver)};
  for (const PdecOutput& output : solver.outputs()) {
    if (output.kind == PDEC_OBJECTION || output.kind == PDEC_VIEW || output.kind == PDEC_SPREAD)
      continue;
    const double value = solver.value(output);
    if (output.kind == PDEC_PRINT) results.prints.emplace_back(output.name, value);
    if (output.kind == PDEC_MAXIMUM_ERROR) results.errors.push_back({output.name, value});
    if (output.kind == PDEC_L2_ERROR) results.errors.back().l2 = value;
  }
  for (const runtime::Series& series : solver.series()) {
    results.series.push_back({series.output->name, series.times, series.values});
  }
  return results;
}

}  // namespace pdec
