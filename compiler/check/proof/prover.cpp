#include "compiler/check/proof/prover.h"

#include <algorithm>
#include <array>

#include "compiler/check/grid/matrix_tests.h"
#include "compiler/check/proof/fourier.h"
#include "compiler/check/step_search.h"

namespace pdec::check {
namespace {

// In the order in which the report prefers them.
constexpr std::array<Theorem, 5> theorems = {by_maximum_norm, by_energy, by_contractions,
                                             by_two_factors, by_numerical_range};

constexpr double shortest_share = 1e-12;  // of the run's step, in a search for a limit

// Whether the operators can be looked at wherever the run evaluates them.
bool can_visit_all_times(Operators& operators, std::size_t moments, Effort effort) {
  constexpr double overhead = 300;  // of a time level, in points
  if (!operators.varies_in_time()) return true;
  const Subject& subject = operators.subject();
  const double levels =
      static_cast<double>(subject.step_count() + 1) * static_cast<double>(moments);
  const double work = levels * (static_cast<double>(subject.unknown_count()) + overhead);
  return work <= (effort == Effort::Full ? 1e8 : 1e5);
}

std::optional<std::string> obstacle_in(Operators& operators, std::size_t moments, Effort effort) {
  if (!operators.subject().is_linear()) return "no theorem covers a nonlinear problem";
  if (!operators.is_exact()) return "no theorem covers a coefficient inside a spectral derivative";
  if (can_visit_all_times(operators, moments, effort)) return std::nullopt;
  return "the coefficients change in time, and there are too many levels to look at them all";
}

std::vector<double> all_times(const Operators& operators, const std::vector<double>& moments) {
  const Subject& subject = operators.subject();
  if (!operators.varies_in_time()) return {subject.time_at(0)};
  // A scheme with `prev` begins with another step, which does not look back before the start.
  const bool has_own_first_step = subject.methods.solve.has_other_layer;
  std::vector<double> steps;
  for (std::int64_t step = 0; step < subject.step_count(); ++step) {
    for (const double moment : moments) {
      if (step == 0 && moment < 0 && has_own_first_step) continue;
      steps.push_back(static_cast<double>(step) + moment);
    }
  }
  if (steps.empty()) return {subject.time_at(0)};
  std::ranges::sort(steps);
  steps.erase(std::ranges::unique(steps).begin(), steps.end());
  for (double& step : steps) step = subject.time_at(step);
  return steps;
}

}  // namespace

Knowledge::Knowledge(Operators& whole, const std::vector<double>& moments, Effort effort)
    : obstacle(obstacle_in(whole, moments.size(), effort)),
      facts(whole, whole.inner_product(),
            obstacle ? whole.some_times(3) : all_times(whole, moments), effort),
      modes(Modes::of(whole)) {}

Facts* Knowledge::symmetrized() {
  if (!symmetrized_) {
    std::optional<Facts>& found = symmetrized_.emplace();
    Operators& operators = facts.operators();
    if (facts.is_self_adjoint(facts.whole())) return nullptr;
    const std::optional<GridOperator> a = operators.matrix(facts.whole(), facts.times().front());
    if (auto weights = a ? symmetrizing_weights(*a) : std::nullopt) {
      found.emplace(operators, *weights, facts.times(), facts.effort());
    }
  }
  std::optional<Facts>& found = *symmetrized_;
  return found ? &*found : nullptr;
}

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
