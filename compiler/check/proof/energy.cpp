// Samarskii's theorems for two and three layers, in the terms of canonical_form.h.
#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/proof/inequalities.h"

namespace pdec::check {
namespace {

class EnergyProof {
 public:
  EnergyProof(Proof& proof, const Premises& premises, const CanonicalForm& form, Steps steps)
      : proof_(proof),
        premises_(premises),
        form_(form),
        inequalities_(premises, form.alphabet, steps) {}

  // B (next - u) + X u = 0 never increases (X u, u).
  bool two_layers() {
    const Polynomial& b = form_.of_next;
    const Polynomial x = form_.steady_operator();
    // An iteration must also damp the modes that a step in time may keep.
    const double margin = premises_.subject().is_steady() ? 1e-9 : 0;
    return require_self_adjoint("X", x) && require_nonnegative("X", x) &&
           require_positive("B", b) && require_nonnegative("B - X/2", (1 - margin) * b - 0.5 * x);
  }

  // Where X changes from step to step, (B u, u) serves them all.
  bool require_fixed_norm() {
    const auto varies = [&](int letter) {
      return premises_.facts().operators().varies_in_time(form_.alphabet[letter]);
    };
    return proof_.require("B is constant in time",
                          std::ranges::none_of(form_.of_next.letters(), varies)) &&
           require_self_adjoint("B", form_.of_next);
  }

  // B (next - prev)/2 + S (next - 2u + prev) + X u = 0 never increases
  // (X (u + prev), u + prev)/4 + ((S - X/4)(u - prev), u - prev).
  bool three_layers() {
    const Polynomial b = form_.of_next + form_.of_prev;
    const Polynomial s = 0.5 * (form_.of_next - form_.of_prev);
    const Polynomial x = form_.steady_operator();
    return proof_.presume("the problem has a time", !premises_.subject().is_steady()) &&
           require_self_adjoint("X", x) && require_nonnegative("X", x) &&
           require_self_adjoint("S", s) && require_nonnegative("B", b) &&
           require_positive("B/2 + S", form_.of_next) &&
           // The energy does not see what X leaves as it is. Only the equation may let that drift.
           (premises_.subject().system.time_order == 2 || require_positive("B + X", b + x)) &&
           require_nonnegative("S - X/4", s - 0.25 * x);
  }

 private:
  bool require_self_adjoint(std::string_view name, const Polynomial& polynomial) {
    return proof_.require(
        fmt::format("{} = {} is self-adjoint", name, inequalities_.text_of(polynomial)),
        inequalities_.is_self_adjoint(polynomial));
  }

  bool require_nonnegative(std::string_view name, const Polynomial& polynomial) {
    const std::optional<Inequalities::Grounds> grounds = inequalities_.show_nonnegative(polynomial);
    for (const std::string& ground : grounds.value_or(Inequalities::Grounds())) {
      proof_.require(ground, true);
    }
    const std::string value = name == "X" ? "" : " = " + inequalities_.text_of(polynomial);
    return proof_.require(fmt::format("{}{} >= 0", name, value), grounds.has_value());
  }

  // It is at least a small multiple of its first term, which is I or M.
  bool require_positive(std::string_view name, const Polynomial& polynomial) {
    if (polynomial.is_zero()) return proof_.presume(fmt::format("{} > 0", name), false);
    Polynomial least;
    least.add({{}, polynomial.terms().begin()->first.power}, 1e-9);
    return proof_.presume(fmt::format("{} > 0", name),
                          inequalities_.show_nonnegative(polynomial - least).has_value());
  }

  Proof& proof_;
  const Premises& premises_;
  const CanonicalForm& form_;
  Inequalities inequalities_;
};

// Steps that take turns must not increase one and the same energy.
bool share_their_energy(const CanonicalForm& a, const CanonicalForm& b) {
  if (a.of_prev.is_zero()) return a.steady_operator().ratio_to(b.steady_operator()).has_value();
  return (a.steady_operator() - b.steady_operator()).is_zero() &&
         (a.of_next - a.of_prev - b.of_next + b.of_prev).is_zero();
}

Finding by_form(const Premises& premises, const std::vector<CanonicalForm>& turns, Steps steps) {
  const bool has_prev = !turns.front().of_prev.is_zero();
  const bool varies = premises.varies_in_time();
  Proof proof(
      has_prev ? "the three-layer energy theorem" : "the two-layer energy theorem",
      has_prev
          ? "B (next - prev)/2 + S (next - 2u + prev) + X u = 0 keeps its energy bounded"
          : fmt::format("B (next - u) + X u = 0 never increases ({} u, u)", varies ? "B" : "X"),
      Argument::Energy);
  proof.presume("the coefficients are constant in time",
                !varies || (!has_prev && turns.size() == 1));
  for (const CanonicalForm& form : turns) {
    EnergyProof energy(proof, premises, form, steps);
    if (varies && !energy.require_fixed_norm()) return proof.conclude();
    if (!(has_prev ? energy.three_layers() : energy.two_layers())) return proof.conclude();
  }
  proof.presume("both orders of the parts have one energy",
                turns.size() == 1 || share_their_energy(turns[0], turns[1]));
  if (premises.subject().is_steady()) require_unique_fixed_point(proof, premises);
  return proof.conclude();
}

}  // namespace

Finding by_energy(const Premises& premises, Steps steps) {
  Finding best = Finding::unknown(
      premises.facts().operators().varies_in_time()
          ? "the energy theorems need coefficients that are constant in time"
          : "the energy theorems need parts that commute, to eliminate these stages");
  for (const std::vector<CanonicalForm>& way : premises.forms()) {
    if (!best.is_proved()) best = better_of(by_form(premises, way, steps), best);
  }
  return best;
}

}  // namespace pdec::check
