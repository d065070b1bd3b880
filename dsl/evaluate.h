// Constants at compile time, for the few values that decide a program's structure.
// All that a run needs is computed by generated code.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "dsl/expr.h"
#include "formats/gridded.h"

namespace pdec {

struct KnownValues {
  std::vector<double> parameters;
  std::optional<double> time_step;
  std::array<std::optional<double>, max_counters> counters;
  std::vector<formats::SharedGridded> inputs;
};

// Nothing if `e` depends on more than the known values.
std::optional<double> evaluate(Expr e, const KnownValues& known);

// Nothing if `op` is no plain arithmetic.
std::optional<double> apply_arithmetic(Op op, Function function, std::span<const double> operands);

}  // namespace pdec
