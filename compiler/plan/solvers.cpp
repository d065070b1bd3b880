#include "compiler/plan/solvers.h"

#include <fmt/format.h>

#include <algorithm>

#include "compiler/plan/triangular.h"

namespace pdec {

SolverPlan Solvers::plan(const StageSystem& stage) {
  if (is_spectral(stage.matrix)) return services_.solve_spectral(stage);
  std::vector<std::function<OrReason<SolverPlan>()>> candidates;
  candidates.emplace_back([&] { return try_division(stage, sweeps_); });
  candidates.emplace_back([&] { return tridiagonal_.try_line(stage); });
  candidates.emplace_back([&] { return tridiagonal_.try_cycle(stage); });
  candidates.emplace_back([&] { return banded_.try_band(stage); });
  candidates.emplace_back([&] { return try_triangular(stage, sweeps_); });
  std::vector<std::string> reasons;
  for (const auto& candidate : candidates) {
    OrReason<SolverPlan> answer = candidate();
    if (auto* solver = std::get_if<SolverPlan>(&answer)) return std::move(*solver);
    const std::string& reason = std::get<Reason>(answer).text;
    if (std::ranges::count(reasons, reason) == 0) reasons.push_back(reason);
  }
  SolverPlan sparse = services_.solve_sparse(stage);
  sparse.description += fmt::format("\n    no sweep applies: {}", fmt::join(reasons, "; "));
  return sparse;
}

}  // namespace pdec
