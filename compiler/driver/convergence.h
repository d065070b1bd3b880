// A refinement study: one compiled program, run on finer and finer grids.
#pragma once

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

Convergence study_convergence(const Program& program, const CompiledCode& code, Refine refine,
                              int level_count, int threads = 0);

}  // namespace pdec
