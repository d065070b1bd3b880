#include "compiler/plan/solvers.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

#include "compiler/plan/coupling.h"
#include "compiler/plan/cycle.h"
#include "compiler/plan/cyclic_reduction.h"
#include "compiler/plan/triangular.h"

namespace pdec {

void Solvers::begin_stage(const StageSystem& stage) {
  sweeps_.begin_stage();
  stays_exact_.reset();
  if (!lines_.is_approximate()) return;
  for (const FieldId field : stage.fields) {
    auto [own, other_terms] = restricted(stage, {field});
    own.needs_pivoting = false;
    const OrReason<AxisId> axis = sweeps_.line_axis(own, 1);
    if (!other_terms.front().is_zero()) {
      stays_exact_ = Reason{"it couples several fields"};
    } else if (!own.coupled_axes().empty() && std::holds_alternative<Reason>(axis)) {
      stays_exact_ = std::get<Reason>(axis);
    }
  }
}

SolverPlan Solvers::plan(const StageSystem& group) {
  sweeps_.begin_group(group);
  if (lines_.kind == Lines::Kind::Exact || group.coupled_axes().empty()) return cheapest(group);
  // All exact solvers give the same, and across the cut there is only one.
  if (!lines_.is_approximate() && crosses_cut(group)) return cheapest(group);
  OrReason<SolverPlan> named = try_named(group);
  if (auto* solver = std::get_if<SolverPlan>(&named)) {
    plan_.has_approximate_solves |= lines_.is_approximate();
    return std::move(*solver);
  }

  const std::string& reason = std::get<Reason>(named).text;
  warn(fmt::format("'{}' does not apply to {}, which is solved exactly by other means: {}",
                   lines_.span.text(), group.title, reason));
  SolverPlan other = cheapest(group);
  other.description += fmt::format("\n    '{}' does not apply: {}", lines_.span.text(), reason);
  return other;
}

OrReason<SolverPlan> Solvers::try_named(StageSystem group) {
  if (lines_.kind == Lines::Kind::Thomas) return tridiagonal_.try_line(group);
  if (stays_exact_) return *stays_exact_;
  group.needs_pivoting = false;
  const OrReason<Band> band = sweeps_.scalar_band(group, 1, Direction::Ascending);
  if (const auto* reason = std::get_if<Reason>(&band)) return *reason;
  const Band& line = std::get<Band>(band);
  const LineSolver solve = [&](const StageSystem& open) {
    if (lines_.kind != Lines::Kind::CyclicReduction) return reduction_.solve(open, line);
    return solve_by_cyclic_reduction(open, line, sweeps_);
  };
  // An approximation is defined on the cycle itself.
  const bool needs_closing = sweeps_.is_cycle(line.axis) && !lines_.is_approximate();
  return needs_closing ? close_cycle(group, line, solve, sweeps_) : solve(group);
}

SolverPlan Solvers::cheapest(const StageSystem& group) {
  if (group.any_row(is_spectral)) return services_.solve_spectral(group);
  std::vector<std::function<OrReason<SolverPlan>()>> candidates;
  candidates.emplace_back([&] { return try_division(group, sweeps_); });
  if (crosses_cut(group)) {
    candidates.emplace_back([&] { return slab_.try_line(group); });
    candidates.emplace_back([&] { return try_triangular(group, sweeps_); });
  } else if (!group.coupled_axes().empty()) {
    if (sweeps_.system().geometry().size() == 1) {
      candidates.emplace_back([&] { return folded_.try_fold(group); });
    }
    candidates.emplace_back([&] { return tridiagonal_.try_line(group); });
    candidates.emplace_back([&] { return banded_.try_band(group); });
    candidates.emplace_back([&] { return try_triangular(group, sweeps_); });
  }

  std::vector<std::string> reasons;
  for (const auto& candidate : candidates) {
    OrReason<SolverPlan> answer = candidate();
    if (auto* solver = std::get_if<SolverPlan>(&answer)) return std::move(*solver);
    const std::string& reason = std::get<Reason>(answer).text;
    if (std::ranges::count(reasons, reason) == 0) reasons.push_back(reason);
  }
  SolverPlan sparse = services_.solve_sparse(group);
  sparse.description += fmt::format("\n    no sweep applies: {}", fmt::join(reasons, "; "));
  return sparse;
}

bool Solvers::crosses_cut(const StageSystem& group) const {
  return plan_.cut && group.coupled_axes().contains(plan_.cut->axis);
}

void Solvers::warn(std::string text) {
  if (std::ranges::count(plan_.warnings, text, &Warning::text) > 0) return;
  plan_.warnings.push_back({lines_.span, std::move(text)});
}

}  // namespace pdec
