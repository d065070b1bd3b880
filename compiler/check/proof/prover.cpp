#include "compiler/check/proof/prover.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "compiler/check/proof/fourier.h"
#include "compiler/check/step_search.h"

namespace pdec::check {
namespace {

// In the order in which the report prefers them.
constexpr std::array theorems = {by_maximum_norm, by_energy, by_contractions, by_two_factors,
                                 by_numerical_range};

constexpr double shortest_share = 1e-12;  // of the run's step, in a search for a limit

}  // namespace

Prover::Prover(Knowledge& knowledge, const Stepping& stepping)
    : knowledge_(knowledge),
      subject_(knowledge.facts.subject()),
      stepping_(stepping),
      premises_(knowledge.facts, stepping.turns) {}

std::optional<std::string> Prover::obstacle_to(Steps steps) const {
  if (knowledge_.obstacle) return knowledge_.obstacle;
  if (stepping_.suits_any_step || (!steps.is_every && steps.dt == subject_.dt()))
    return std::nullopt;
  return "dt stands in an operator, or in a weight that is no polynomial in it";
}

Finding Prover::by_inequalities(Steps steps) {
  if (subject_.plan.has_approximate_solves) return by_approximate_lines(premises_, steps);
  Finding best;
  for (const Theorem theorem : theorems) {
    best = better_of(best, theorem(premises_, steps));
    if (best.is_proved()) return best;
  }
  Facts* other = knowledge_.symmetrized();
  if (other == nullptr) return best;
  if (!symmetrized_) symmetrized_.emplace(*other, stepping_.turns);
  for (const Theorem theorem : theorems) {
    const Finding finding = theorem(*symmetrized_, steps);
    if (finding.is_proved()) return finding.remarked(", with the weights that make A self-adjoint");
  }
  return best;
}

Finding Prover::stability(Steps steps) {
  if (const auto obstacle = obstacle_to(steps)) return Finding::unknown(*obstacle);
  Finding finding = by_inequalities(steps);
  if (finding.is_proved() || !knowledge_.modes || subject_.plan.has_approximate_solves) {
    return finding;
  }
  return better_of(finding, by_fourier_modes(premises_, *knowledge_.modes, steps));
}

Finding Prover::signs(Steps steps) {
  if (const auto obstacle = obstacle_to(steps)) return Finding::unknown(*obstacle);
  if (subject_.plan.has_approximate_solves) {
    return Finding::unknown("the maximum principle needs exact solves");
  }
  Finding finding = keeps_signs(premises_, steps);
  if (!finding.is_proved() || !subject_.program.solve.corrects_boundaries) return finding;
  return finding.remarked("; but corrected boundary values may be negative");
}

double Prover::largest_stable_step() {
  if (obstacle_to({.is_every = true})) return 0;
  const double limit = largest_passing_step(
      subject_.dt(), shortest_share * subject_.dt(),
      [&](double dt) { return by_inequalities({.dt = dt, .is_limit = true}).is_proved(); });
  if (!knowledge_.modes || subject_.plan.has_approximate_solves || std::isinf(limit)) return limit;
  return std::max(limit, largest_step_by_modes(premises_, *knowledge_.modes));
}

std::optional<int> Prover::least_levels() {
  constexpr int most_levels = 30;
  if (knowledge_.obstacle) return std::nullopt;
  for (int levels = 0; levels <= most_levels; ++levels) {
    const double distance = std::ldexp(1.0, levels);
    if (by_approximate_lines(premises_, {subject_.dt()}, distance).is_proved()) return levels;
    if (distance > static_cast<double>(subject_.unknown_count())) break;
  }
  return std::nullopt;
}

}  // namespace pdec::check
