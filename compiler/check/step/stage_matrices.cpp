#include "compiler/check/step/stage_matrices.h"

#include <algorithm>
#include <cmath>

namespace pdec::check {
namespace {

// Parts with one weight are taken together, since their sum may be better than each of them.
void add(StageMatrix& matrix, const TermOf<double>& term, double scale,
         const Operators& operators) {
  const double weight = scale * term.weight;
  if (term.op == identity) {
    matrix.of_identity += weight;
    return;
  }
  const bool varies = operators.varies_in_time({term.op});
  const auto twin = std::ranges::find_if(matrix.shares, [&](const Share& share) {
    const bool is_simultaneous =
        !varies || !operators.varies_in_time(share.sum) || share.when == term.when;
    return is_simultaneous && std::abs(share.weight - weight) <= 1e-13 * std::abs(weight);
  });
  if (twin == matrix.shares.end()) return matrix.shares.push_back({{term.op}, term.when, weight});
  twin->sum.insert(std::ranges::upper_bound(twin->sum, term.op), term.op);
  if (varies) twin->when = term.when;
}

double scale_of(const std::vector<TermOf<double>>& equation, int stage) {
  double weight = 0;
  for (const TermOf<double>& term : equation) {
    if (term.stage == stage && (term.op == identity || weight == 0)) weight = term.weight;
  }
  return 1 / weight;
}

}  // namespace

std::vector<StageMatrices> stage_matrices(const LinearStep& step, double dt,
                                          const Operators& operators) {
  const NumericStep numeric = at_step(step, dt);
  std::vector<StageMatrices> stages;
  for (int stage = given_stages; stage < std::ssize(numeric.equations); ++stage) {
    if (numeric.equations[stage].empty()) continue;
    const double scale = scale_of(numeric.equations[stage], stage);
    StageMatrices& matrices = stages.emplace_back(StageMatrices{stage});
    for (const TermOf<double>& term : numeric.equations[stage]) {
      const bool is_plain = term.op == identity || term.op >= 0;
      if (!is_plain || term.stage > stage || !std::isfinite(scale * term.weight + term.when))
        return {};
      if (term.stage == stage) {
        add(matrices.own, term, scale, operators);
      } else {
        add(matrices.of_earlier[term.stage], term, -scale, operators);
      }
    }
  }
  return stages;
}

}  // namespace pdec::check
