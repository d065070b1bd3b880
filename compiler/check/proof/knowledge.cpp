#include "compiler/check/proof/knowledge.h"

#include <algorithm>

#include "compiler/check/grid/matrix_tests.h"

namespace pdec::check {
namespace {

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
  if (!operators.is_exact())
    return "no theorem covers a coefficient inside a spectral derivative, or a half of one";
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

}  // namespace pdec::check
