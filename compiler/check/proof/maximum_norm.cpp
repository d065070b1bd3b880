// Stages (I + a M) Y = (I - b N) Z with M-matrices M and N keep signs, and do not grow.
#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/proof/theorems.h"
#include "compiler/check/step/stage_matrices.h"

namespace pdec::check {
namespace {

constexpr double rounding = 1e-12;

enum class Aim { Signs, SignsAndSize };

class Chain {
 public:
  Chain(Proof& proof, const Premises& premises, Steps steps, Aim aim)
      : proof_(proof), premises_(premises), facts_(premises.facts()), steps_(steps), aim_(aim) {}

  void require_all() {
    const LinearStep& cycle = premises_.cycle();
    const auto stages = stage_matrices(cycle, steps_.dt, facts_.operators());
    proof_.presume("each stage applies only parts of F, and none twice to its unknown",
                   !stages.empty());
    presume_steps_scale(proof_, premises_, steps_);
    // For each stage, a bound of its maximum norm over that of the given layers.
    std::map<int, double> sizes = {{current_layer, 1}, {other_layer, 1}};
    for (const StageMatrices& stage : stages) {
      if (!proof_.presume("each stage holds its own value", stage.own.of_identity > 0)) return;
      require_nonnegative_inverse(stage.own);
      for (const auto& [earlier, matrix] : stage.of_earlier) {
        require_nonnegative(matrix);
        sizes[stage.stage] += matrix.of_identity * sizes[earlier];
      }
    }
    if (aim_ == Aim::Signs) return;
    proof_.presume("the stages' weights add up to at most 1",
                   std::max(sizes[cycle.next], sizes[cycle.next_prev]) <= 1 + rounding);
  }

 private:
  void require_signs(const OperatorSum& sum) {
    const RowFacts& rows = facts_.rows(sum);
    if (aim_ == Aim::SignsAndSize || rows.is_m_matrix()) {
      proof_.require(facts_.name(sum) + " is an M-matrix", rows.is_m_matrix());
    } else {
      proof_.require(facts_.name(sum) + " has no positive entry off its diagonal",
                     rows.couples_negatively);
    }
  }

  void require_nonnegative_inverse(const StageMatrix& matrix) {
    double least_row_sum = matrix.of_identity;
    for (const Share& share : matrix.shares) {
      if (!proof_.presume("implicit terms have positive weights", share.weight > 0)) return;
      require_signs(share.sum);
      const double own = std::min(0.0, facts_.rows(share.sum).least_row_sum);
      least_row_sum += share.weight * steps_.stretched(own);
    }
    proof_.presume("each stage's matrix has positive row sums", least_row_sum > 0);
  }

  void require_nonnegative(const StageMatrix& matrix) {
    double load = 0;
    std::string terms;
    for (const Share& share : matrix.shares) {
      if (!proof_.presume("explicit terms have positive weights", share.weight < 0)) return;
      require_signs(share.sum);
      const double diagonal = std::max(0.0, facts_.rows(share.sum).highest_diagonal);
      load -= share.weight * steps_.stretched(diagonal);
      terms += fmt::format("{}{:.4g}*maxdiag({})", terms.empty() ? "" : " + ", -share.weight,
                           facts_.name(share.sum));
    }
    if (terms.empty()) {
      proof_.presume("earlier values have positive weights", matrix.of_identity >= 0);
      return;
    }
    proof_.require(fmt::format("{} = {:.4g} is at most {:.4g}", terms, load, matrix.of_identity),
                   load <= matrix.of_identity * (1 + rounding));
  }

  Proof& proof_;
  const Premises& premises_;
  Facts& facts_;
  Steps steps_;
  Aim aim_;
};

bool solves_at_once(const Premises& premises) {
  return std::ranges::any_of(premises.forms(), [](const std::vector<CanonicalForm>& way) {
    return way.front().of_u.is_zero() && way.front().of_prev.is_zero();
  });
}

}  // namespace

// An iteration's matrix that is non-negative, and of norm 1, has its spectral radius as an
// eigenvalue (Perron). So it converges unless some error stays as it is.
Finding by_maximum_norm(const Premises& premises, Steps steps) {
  const bool is_steady = premises.subject().is_steady();
  Proof proof("the maximum principle",
              is_steady ? "the iteration converges" : "errors do not grow in the maximum norm",
              Argument::MaximumNorm);
  if (!solves_at_once(premises)) Chain(proof, premises, steps, Aim::SignsAndSize).require_all();
  if (is_steady) require_unique_fixed_point(proof, premises);
  return proof.conclude();
}

Finding keeps_signs(const Premises& premises, Steps steps) {
  Proof proof("the maximum principle", "each stage is a non-negative matrix times earlier ones");
  Chain(proof, premises, steps, Aim::Signs).require_all();
  return proof.conclude();
}

}  // namespace pdec::check
