// A refinement study: one compiled program, run on finer and finer grids.
#pragma once

#include <functional>
#include <optional>

#include "compiler/driver/simulation.h"

namespace pdec {

enum class Refine { Space, Time, Both };

struct ErrorOrders {
  std::string field;
  std::optional<double> maximum;
  std::optional<double> l2;
};

struct PrintLimit {
  std::string name;
  std::optional<double> order;         // none if the levels are too few, or agree to rounding
  std::optional<double> extrapolated;  // none if the levels do not converge
};

struct Convergence {
  // Without `exact`, a level's errors are its differences from the level before.
  std::vector<Results> levels;
  bool has_exact = false;
  std::vector<ErrorOrders> error_orders;
  std::vector<PrintLimit> prints;
};

struct StudyOptions {
  Refine refine = Refine::Both;
  int levels = 3;
  int threads = 0;
  // It sees each level before its first step, and may throw an Error.
  std::function<void(const Simulation&, int level)> admit;
};

Convergence study_convergence(const Program& program, const CompiledCode& code,
                              const StudyOptions& options);

}  // namespace pdec
