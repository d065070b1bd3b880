// A step that is a chain L[m]^-1 R[m] ... L[1]^-1 R[1] is stable if its factors can be paired into
// contractions. (c - d A)(1 + b A)^-1 is one for any A >= 0 if |c| <= 1 and |d| <= b (Kellogg's
// lemma), so nothing need commute, and operators may change in time.
#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/proof/theorems.h"
#include "compiler/check/step/stage_matrices.h"

namespace pdec::check {
namespace {

constexpr double rounding = 1e-12;

class Pairing {
 public:
  Pairing(Proof& proof, Facts& facts, Steps steps) : proof_(proof), facts_(facts), steps_(steps) {}

  // A bound of the norm of applied * inverted^-1. The second was taken `lag` steps earlier.
  double norm_of(const StageMatrix& applied, const StageMatrix& inverted, int lag) {
    proof_.presume("each stage holds its own value", inverted.of_identity > 0);
    for (const Share& share : inverted.shares) {
      proof_.presume("implicit terms have positive weights", share.weight > 0);
      require_nonnegative(share.sum);
    }
    if (applied.shares.empty()) return std::abs(applied.of_identity);
    if (!proof_.presume("a stage's explicit terms have one weight", applied.shares.size() == 1)) {
      return HUGE_VAL;
    }
    const Share& share = applied.shares.front();
    const bool is_matched = inverted.shares.size() == 1 && is_same(share, inverted.shares[0], lag);
    return norm_of_quotient(applied.of_identity, share, is_matched ? inverted.shares[0].weight : 0);
  }

 private:
  bool is_same(const Share& applied, const Share& inverted, int lag) const {
    const bool varies = facts_.operators().varies_in_time(applied.sum);
    return applied.sum == inverted.sum &&
           (!varies || std::abs(applied.when + lag - inverted.when) < rounding);
  }

  bool require_nonnegative(const OperatorSum& sum) {
    return proof_.require(facts_.name(sum) + " >= 0", facts_.form(sum).is_nonnegative());
  }

  // Of (c + share)(1 + b A)^-1: the larger of its values at the two ends of A's range.
  double norm_of_quotient(double c, const Share& share, double b) {
    if (!require_nonnegative(share.sum)) return HUGE_VAL;
    const FormFacts& form = facts_.form(share.sum);
    const double at_infinity = std::abs(share.weight) / b;
    const double high = steps_.stretched(form.high);
    if (at_infinity <= 1 + rounding || !form.is_self_adjoint() || !std::isfinite(high)) {
      return std::max(std::abs(c), at_infinity);
    }
    const std::string name = facts_.name(share.sum);
    proof_.require(fmt::format("{} is self-adjoint, and at most {:.6g}", name, high), true);
    return std::max(std::abs(c), std::abs(c + share.weight * high) / (1 + b * high));
  }

  Proof& proof_;
  Facts& facts_;
  Steps steps_;
};

bool is_chain(const std::vector<StageMatrices>& stages) {
  int latest = current_layer;
  for (const StageMatrices& stage : stages) {
    if (stage.of_earlier.size() != 1 || !stage.of_earlier.contains(latest)) return false;
    latest = stage.stage;
  }
  return !stages.empty();
}

enum class Pairs { WithinStages, AcrossStages };

Finding by_pairs(const Premises& premises, Steps steps, Pairs pairs) {
  const bool is_across = pairs == Pairs::AcrossStages;
  Proof proof("Kellogg's lemma",
              is_across ? "errors do not grow in the norm of the last stage's matrix times u"
                        : "no stage makes errors grow in the L2 norm",
              Argument::Energy);
  Facts& facts = premises.facts();
  const auto stages = stage_matrices(premises.cycle(), steps.dt, facts.operators());
  proof.presume("the problem has a time", !premises.subject().is_steady());
  presume_steps_scale(proof, premises, steps);
  if (!proof.presume("each stage follows from the one before", is_chain(stages))) {
    return proof.conclude();
  }
  Pairing pairing(proof, facts, steps);
  double product = 1;
  for (std::size_t index = 0; index < stages.size(); ++index) {
    // Across stages, the first one's partner is the last one of the cycle before.
    const bool wraps = is_across && index == 0;
    const StageMatrices& partner = wraps ? stages.back() : stages[is_across ? index - 1 : index];
    product *= pairing.norm_of(stages[index].of_earlier.begin()->second, partner.own,
                               wraps ? premises.cycle().length : 0);
  }
  proof.require("the explicit factors are outweighed by the implicit ones",
                product <= 1 + rounding);
  return proof.conclude();
}

}  // namespace

Finding by_contractions(const Premises& premises, Steps steps) {
  return better_of(by_pairs(premises, steps, Pairs::WithinStages),
                   by_pairs(premises, steps, Pairs::AcrossStages));
}

// With L = (1 + S)(1 + T) and X = kappa (S + T), the step acts on (1 + T) u as the mean, with the
// weight kappa/2, of I and the product of two Cayley transforms.
Finding by_two_factors(const Premises& premises, Steps steps) {
  Proof proof("the theorem on two factors",
              "errors do not grow in the norm of the last factor times u", Argument::Energy);
  proof.presume("the problem has a time", !premises.subject().is_steady());
  presume_steps_scale(proof, premises, steps);
  const auto& ways = premises.forms();
  const bool has_form = !premises.varies_in_time() && !ways.empty() && ways[0].size() == 1 &&
                        ways[0][0].alphabet.size() == 2;
  if (!proof.presume("all steps are alike, and have two parts", has_form)) return proof.conclude();

  const CanonicalForm& form = ways[0][0];
  const Polynomial of_next = form.of_next.at_step(steps.dt);
  const double first = of_next.coefficient({{0}});
  const double second = of_next.coefficient({{1}});
  const Polynomial s = first * Polynomial::letter(0);
  const Polynomial t = second * Polynomial::letter(1);
  const bool is_product =
      (of_next - (1 + s) * (1 + t)).is_zero() || (of_next - (1 + t) * (1 + s)).is_zero();
  const auto kappa = form.steady_operator().at_step(steps.dt).ratio_to(s + t);
  if (!proof.presume("the step is (I + S)(I + T)(next - u) + kappa (S + T) u = 0",
                     is_product && kappa && form.of_prev.is_zero() && first > 0 && second > 0)) {
    return proof.conclude();
  }
  for (const OperatorSum& part : form.alphabet) {
    proof.require(premises.facts().name(part) + " >= 0",
                  premises.facts().form(part).is_nonnegative());
  }
  const double theta = 1 / kappa.value_or(0).coefficient({});
  proof.require(fmt::format("the factors' weight theta = {:.6g} is at least 1/2", theta),
                theta >= 0.5 - rounding);
  return proof.conclude();
}

}  // namespace pdec::check
