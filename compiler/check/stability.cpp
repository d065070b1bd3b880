#include "compiler/check/stability.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "compiler/check/proof/step_powers.h"
#include "compiler/check/step_search.h"
#include "compiler/check/witness/exact_mode.h"
#include "compiler/check/witness/growth_text.h"
#include "compiler/check/witness/trial.h"

namespace pdec::check {
namespace {

std::string suspect_text(const Suspect& suspect, const Subject& subject) {
  return fmt::format("with the coefficients frozen at {}, {} gains a factor {} in each step",
                     subject.position_text(suspect.point), wave_text(suspect.wave, subject),
                     factor_text(suspect.excess));
}

std::optional<Witness> growing_exact_mode(Examination& examination, const Stepping& stepping,
                                          double dt, std::int64_t steps) {
  if (examination.subject().plan.has_approximate_solves) return std::nullopt;
  // A sample rules out most problems at a small share of the cost.
  std::optional<Modes> modes = Modes::of(examination.sample());
  if (modes && !examination.sample().selection().is_whole()) modes = Modes::of(examination.whole());
  return modes ? growing_mode(examination.subject(), *modes, stepping.cycle, dt, steps)
               : std::nullopt;
}

bool holds_a_formula_of_position(Expr weight) {
  return contains(weight, Op::Lookup) ||
         std::ranges::any_of(find_all(weight, Op::Geometry), [](Expr quantity) {
           return quantity->anchor == Anchor::Here && quantity->quantity != Quantity::Index;
         });
}

// Under a limit on the step, the largest coefficient decides, however small the region that has it.
bool needs_a_closer_look(Examination& examination, const Stepping& stepping) {
  const Subject& subject = examination.subject();
  if (examination.effort() == Effort::Full || examination.sample().selection().is_whole() ||
      !subject.is_linear())
    return false;
  const bool varies =
      std::ranges::any_of(subject.system.jacobians.at(whole_operator), [](const Stencil& row) {
        return std::ranges::any_of(row.terms(), [](const Term& term) {
          return holds_a_formula_of_position(term.coefficient);
        });
      });
  return varies && !examination.frozen().worst(stepping.cycle, 100 * subject.dt()).is_harmless(1);
}

// Events give each piece of a run a step of its own. The longest comes first.
std::vector<double> step_sizes(const Subject& subject) {
  std::vector<double> sizes;
  for (const runtime::Piece& piece : subject.solver.timeline().pieces()) sizes.push_back(piece.dt);
  std::ranges::sort(sizes, std::greater());
  const auto are_alike = [](double a, double b) { return a - b <= 1e-12 * a; };
  sizes.erase(std::ranges::unique(sizes, are_alike).begin(), sizes.end());
  return sizes;
}

Finding proof_for_all_pieces(Examination& examination) {
  const std::vector<double> sizes = step_sizes(examination.subject());
  Finding longest = examination.prover().stability({sizes.front()});
  if (!longest.is_proved() || sizes.size() == 1) return longest;
  for (const double dt : std::span(sizes).subspan(1)) {
    const Finding own = examination.prover().stability({dt});
    if (!own.is_proved())
      return Finding::unknown(
          fmt::format("for the steps of {:g} between two events, {}", dt, own.reason()));
  }
  return longest.remarked(", and likewise for the shorter steps between events");
}

// Where nothing is proved.
Finding search_for_witness(Examination& examination, const Stepping& stepping) {
  const Subject& subject = examination.subject();
  if (stepping.forgets_its_start()) {
    return Finding::supported("one step solves the equations, if they have a solution");
  }
  if (needs_a_closer_look(examination, stepping)) examination.look_closer();
  const Suspect suspect = examination.frozen().worst(stepping.cycle, subject.dt());
  // The frozen test takes all solves to be exact, and needs coefficients that are numbers.
  const bool is_blind = !examination.frozen().has_points() || subject.plan.has_approximate_solves;
  const bool passes = !is_blind && suspect.is_harmless(subject.step_count());
  const std::string passed = subject.is_linear()
                                 ? "no wave gains with the coefficients frozen point by point"
                                 : "no wave gains with the problem linearized at its start";
  const bool is_small = subject.has_small_grid();
  if (passes && !is_small) return Finding::supported(passed);

  if (suspect.excess > 0) {
    if (auto witness =
            growing_exact_mode(examination, stepping, subject.dt(), subject.step_count())) {
      return Finding(*witness);
    }
  }
  const bool is_slight =
      !subject.is_steady() && suspect.excess * static_cast<double>(subject.step_count()) < 0.5;
  if (is_slight && !is_small && !is_blind) {
    return Finding::unknown(suspect_text(suspect, subject) +
                            ", which is too little to refuse the run");
  }
  Finding tried = try_the_step(examination.whole(), suspect);
  if (tried.verdict() != Verdict::Supported || is_blind) return tried;
  if (passes) return Finding::supported(fmt::format("{}, and {}", passed, tried.reason()));
  const std::string both =
      fmt::format("{}, although {}", tried.reason(), suspect_text(suspect, subject));
  return is_small ? Finding::supported(both) : Finding::unknown(both);
}

}  // namespace

Stability stability(Examination& examination) {
  const Stepping* stepping = examination.stepping();
  if (stepping == nullptr) {
    return {try_the_step(examination.whole(), {}), Finding::unknown(unreadable_weights)};
  }
  // Before a run, a proof is worth its cost only if it saves a trial, which every small grid gets.
  const Subject& subject = examination.subject();
  const bool seeks_proof =
      examination.effort() == Effort::Full || (subject.is_linear() && subject.has_small_grid());
  const Finding proof = seeks_proof ? proof_for_all_pieces(examination) : Finding();
  if (proof.is_proved()) return {proof};
  if (examination.effort() == Effort::Full && step_sizes(subject).size() == 1) {
    const Finding by_powers =
        by_powers_of_the_step(examination.whole(), examination.frozen().natural_step());
    if (by_powers.is_proved()) return {by_powers, proof};
  }
  return {search_for_witness(examination, *stepping), proof};
}

Finding unconditional_stability(Examination& examination, const Finding& stable) {
  constexpr std::int64_t many_steps = 1'000'000;
  const Subject& subject = examination.subject();
  const Stepping* stepping = examination.stepping();
  if (stable.is_refuted() || subject.is_steady()) return stable;
  if (stepping == nullptr) return Finding::unknown(unreadable_weights);
  Finding proof = examination.prover().stability({subject.dt(), true});
  if (proof.is_proved() || !stepping->suits_any_step) return proof;
  if (subject.plan.has_approximate_solves) {
    return Finding::unknown("an approximate line solver limits the step");
  }
  for (int power = -3; power <= 12; ++power) {
    const double dt = examination.frozen().natural_step() * std::pow(4, power);
    const Suspect suspect = examination.frozen().worst(stepping->cycle, dt);
    if (suspect.excess <= 1e-6) continue;
    const std::string when = fmt::format("at dt = {:.3g}, ", dt);
    if (suspect.allowance < 1e-7 && growing_exact_mode(examination, *stepping, dt, many_steps)) {
      return Finding(Witness{when + wave_text(suspect.wave, subject) + " grows"});
    }
    return Finding::unknown(when + suspect_text(suspect, subject));
  }
  return Finding::supported("with frozen coefficients, no wave gains at any step that was tried");
}

std::optional<double> largest_stable_step(Examination& examination) {
  const Stepping* stepping = examination.stepping();
  if (stepping == nullptr || !stepping->suits_any_step) return std::nullopt;
  const double limit = examination.prover().largest_stable_step();
  if (limit > 0) return if_finite(limit);
  return examination.frozen().fails_at_all_steps(stepping->cycle) ? std::optional(0.0)
                                                                  : std::nullopt;
}

std::optional<double> largest_plausible_step(Examination& examination) {
  const Stepping* stepping = examination.stepping();
  if (stepping == nullptr || !stepping->suits_any_step) return std::nullopt;
  const FrozenTest& frozen = examination.frozen();
  if (frozen.fails_at_all_steps(stepping->cycle)) return 0;
  const Subject& subject = examination.subject();
  const double duration = subject.dt() * static_cast<double>(subject.step_count());
  const double limit =
      largest_passing_step(subject.dt(), 1e-4 * frozen.natural_step(), [&](double dt) {
        return frozen.worst(stepping->cycle, dt).is_harmless(std::llround(duration / dt) + 1);
      });
  return if_finite(limit);
}

}  // namespace pdec::check
