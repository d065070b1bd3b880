#include "compiler/driver/convergence.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "dsl/diagnostic.h"
#include "runtime/snapshot.h"

namespace pdec {
namespace {

// Below this share of the values, a difference says nothing about an order.
constexpr double rounding = 1e-13;

std::optional<double> order_between(double coarse, double fine, double size) {
  const bool is_resolved = std::min(std::abs(coarse), std::abs(fine)) > rounding * size;
  return is_resolved ? std::optional(std::log2(std::abs(coarse / fine))) : std::nullopt;
}

ErrorOrders orders_of(const std::string& field, const std::vector<FieldError>& errors,
                      double size) {
  if (errors.size() < 2) return {field};
  const FieldError& coarse = errors[errors.size() - 2];
  const FieldError& fine = errors.back();
  const std::optional<double> order = order_between(coarse.maximum, fine.maximum, size);
  return {field, order, order ? order_between(coarse.l2, fine.l2, 0) : std::nullopt};
}

// Richardson's extrapolation at the observed order, which is the sum of a geometric series.
PrintLimit limit_of(const std::vector<Results>& levels, std::size_t print, double field_size) {
  const auto value = [&](std::size_t back) {
    return levels[levels.size() - 1 - back].prints[print].second;
  };
  PrintLimit limit{.name = levels.back().prints[print].first};
  const double last_change = value(0) - value(1);
  // A print near zero still carries the rounding errors of the fields that it is made from.
  const double size = std::max(std::abs(value(0)), field_size / 100);
  if (std::abs(last_change) <= rounding * size) limit.extrapolated = value(0);
  if (levels.size() < 3) return limit;
  const double change_before = value(1) - value(2);
  limit.order = order_between(change_before, last_change, size);
  if (limit.order > 0) {
    limit.extrapolated = value(0) + last_change / (change_before / last_change - 1);
  }
  return limit;
}

using Snapshots = PerField<runtime::Snapshot>;

std::pair<Results, Snapshots> run_level(const Program& program, const CompiledCode& code,
                                        const StudyOptions& options, int level) {
  const Refine refine = options.refine;
  const std::int64_t factor = std::int64_t{1} << level;
  try {
    Simulation simulation(
        program, code, options.threads,
        {refine == Refine::Time ? 1 : factor, refine == Refine::Space ? 1 : factor});
    if (options.admit) options.admit(simulation, level);
    simulation.run_to_end();
    Snapshots snapshots;
    for (const FieldId field : program.all_fields())
      snapshots.push_back(
          simulation.with_solver([&](runtime::Solver& solver) { return solver.snapshot(field); }));
    return {simulation.results(), std::move(snapshots)};
  } catch (const Error& error) {
    if (level == 0) throw;
    const bool may_be_unstable = error.exit_code() != ExitCode::BadProgram && program.time;
    throw Error(error.span(), "at level {}, {}", level, error.what())
        .help("the coarser levels ran{}",
              may_be_unstable
                  ? "; a finer grid can make an explicit scheme unstable, so take more steps"
                  : "")
        .exits_with(error.exit_code());
  }
}

}  // namespace

Convergence study_convergence(const Program& program, const CompiledCode& code,
                              const StudyOptions& options) {
  const auto has_exact = [](const Field& field) { return field.exact.has_value(); };
  Convergence study{.has_exact = std::ranges::any_of(program.fields, has_exact)};
  std::map<std::string, std::vector<FieldError>> errors;
  std::map<std::string, std::vector<FieldError>> differences;
  Snapshots before;
  for (int level = 0; level < options.levels; ++level) {
    auto [finished, now] = run_level(program, code, options, level);
    Results& results = study.levels.emplace_back(std::move(finished));
    for (const FieldError& error : results.errors) errors[error.field].push_back(error);
    for (std::size_t field = 0; field < before.size(); ++field) {
      const std::string& name = program.fields[field].name;
      const runtime::Distance distance = runtime::distance_between(before[field], now[field]);
      differences[name].push_back({name, distance.maximum, distance.l2});
      if (!study.has_exact) results.errors.push_back(differences[name].back());
    }
    before = std::move(now);
  }

  // The error against `exact` has a part that does not shrink unless all is refined.
  const bool refines_all = options.refine == Refine::Both || !program.time;
  double size = 0;
  for (const FieldId id : program.all_fields()) {
    const Field& field = program.fields[id];
    size = std::max(size, before[id].largest());
    if (study.has_exact && !field.exact) continue;
    auto& measured = field.exact && refines_all ? errors : differences;
    study.error_orders.push_back(orders_of(field.name, measured[field.name], before[id].largest()));
  }
  for (std::size_t print = 0; print < program.prints.size(); ++print) {
    study.prints.push_back(limit_of(study.levels, print, size));
  }
  return study;
}

}  // namespace pdec
