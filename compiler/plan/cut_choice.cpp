#include "compiler/plan/cut_choice.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "compiler/plan/halos.h"
#include "dsl/diagnostic.h"

namespace pdec {
namespace {

// Why the grid cannot be cut along an axis.
struct Hindrance {
  Span span;
  std::string reason;
  std::string mend;
};

std::string sweeping_scheme(const System& system) {
  if (system.time_order == 0) return "on two axes, solve with peaceman_rachford_iteration()";
  if (system.time_order == 2) return "solve with wave_factorized() or wave_explicit()";
  if (system.operators.contains(mass_operator)) return "solve with factorized3_mass()";
  return "solve with douglas() or hundsdorfer_verwer(), whose parts each run along one axis";
}

std::optional<Hindrance> hindrance_in(const Service& service, const Plan& plan,
                                      const System& system) {
  const AxisId axis = plan.cut.value().axis;
  if (service.transformed.contains(axis)) {
    return Hindrance{plan.axes[axis].axis.span, "an FFT needs whole lines along a spectral axis",
                     "leave 'spectral' out on one axis"};
  }
  if (service.kind != ServiceKind::SparseSolve) return std::nullopt;
  const auto crosses = [&](const MatrixTerm& term) {
    return term.reach.offset[axis] != 0 || term.reach.orders[axis] != 0;
  };
  if (std::ranges::none_of(plan.matrices[service.matrix.value()].terms, crosses))
    return std::nullopt;
  return Hindrance{service.span, service.title + " needs a sparse solve", sweeping_scheme(system)};
}

// A relay hands on only the rows upstream, and none that a sweep along the rows carries.
bool can_be_relayed(const Kernel& kernel, const Plan& plan) {
  const int direction = relay_of(kernel, plan);
  const AxisId axis = plan.cut.value().axis;
  const auto is_downstream = [&](Expr load) { return load->offset[axis] * direction > 0; };
  return direction == 0 || (axis != kernel.axes.last() &&
                            std::ranges::none_of(reads_from(kernel, kernel), is_downstream));
}

std::optional<Hindrance> hindrance_in_sweeps(const Plan& plan, const Program& program,
                                             const System& system) {
  for (const Turn* turn : plan.all_turns()) {
    for (const Pass& pass : turn->passes) {
      if (can_be_relayed(pass.kernels.front(), plan)) continue;
      return Hindrance{program.solve.scheme.span, "a triangular sweep would go to and fro",
                       sweeping_scheme(system)};
    }
  }
  return std::nullopt;
}

// These hold for every axis.
std::optional<Hindrance> hindrance_in_measures(const Plan& plan) {
  for (const Reading& reading : plan.readings) {
    if (!reading.positions || !reading.mask) continue;
    return Hindrance{reading.span, "this 'at' moves a derivative past fixed regions",
                     "move the field itself"};
  }
  for (const NumberPlan& number : plan.numbers) {
    if (!number.number->through_mass || !plan.matrices[number.matrix].holds_iterates) continue;
    return Hindrance{number.span, "norm and maxdiag of a nonlinear M^-1 F need the whole field",
                     "give the scheme's parameter as a number"};
  }
  return std::nullopt;
}

std::optional<Hindrance> hindrance_in(const Plan& plan, const Program& program,
                                      const System& system) {
  for (const Service& service : plan.services) {
    if (std::optional<Hindrance> hindrance = hindrance_in(service, plan, system)) return hindrance;
  }
  if (std::optional<Hindrance> hindrance = hindrance_in_sweeps(plan, program, system))
    return hindrance;
  return hindrance_in_measures(plan);
}

// A rank's halo must come from its neighbours alone, and so must the unknowns that a join gives it.
// With two rows, the node beside an end is on the end's rank.
std::int64_t least_rows(const Plan& plan) {
  int rows = std::max(2, plan.axes[plan.cut.value().axis].halo);
  for (const Service& service : plan.services) {
    if (service.kind == ServiceKind::SlabJoin) rows = std::max(rows, service.reach);
  }
  return rows;
}

// The best comes first: the longest axis, which has the smallest faces. The contiguous axis comes
// last, since a sweep across a cut there has no vectors.
std::vector<GridCut> candidates(const Program& program, const System& system, int ranks) {
  constexpr double most = 1e15;
  const double distance = evaluate(program.solve.lines.number, program.known).value_or(most);
  std::vector<GridCut> cuts;
  for (const AxisGeometry& axis : system.geometry()) {
    double count = evaluate(program.axes[axis.id()].count.value, program.known).value_or(0);
    for (const Side side : both_sides) count -= axis.fixed_nodes(side);
    cuts.push_back(
        {axis.id(), ranks, count > 0 ? std::llround(std::min(count, most)) : 0, distance});
  }
  std::ranges::sort(cuts.begin(), cuts.end() - 1, {},
                    [](const GridCut& cut) { return std::pair(-cut.unknowns, cut.axis.index); });
  return cuts;
}

Error refusal(const std::vector<Hindrance>& hindrances) {
  std::vector<std::string> reasons;
  for (const Hindrance& hindrance : hindrances) {
    if (std::ranges::count(reasons, hindrance.reason) == 0) reasons.push_back(hindrance.reason);
  }
  return Error(hindrances.front().span, "this program cannot run on several ranks: {}",
               fmt::join(reasons, ", and "))
      .help("{}; or run it without mpiexec", hindrances.front().mend);
}

}  // namespace

Plan plan_for_ranks(const Program& program, const System& system, const Methods& methods,
                    int ranks) {
  if (ranks == 1) return plan_program(program, system, methods);
  std::vector<Hindrance> hindrances;
  std::optional<GridCut> best;
  for (GridCut cut : candidates(program, system, ranks)) {
    cut.ranks = static_cast<int>(std::clamp<std::int64_t>(cut.unknowns, 1, ranks));
    cut.unknowns = std::max<std::int64_t>(cut.unknowns, 1);
    Plan plan = plan_program(program, system, methods, cut);
    if (std::optional<Hindrance> hindrance = hindrance_in(plan, program, system)) {
      hindrances.push_back(std::move(*hindrance));
      continue;
    }
    const std::int64_t most_ranks = cut.unknowns / least_rows(plan);
    if (most_ranks >= ranks) return plan;
    cut.ranks = static_cast<int>(most_ranks);
    if (!best || cut.ranks > best->ranks) best = cut;
  }
  if (!best) throw refusal(hindrances);
  return plan_program(program, system, methods, best->ranks > 1 ? best : std::nullopt);
}

}  // namespace pdec
