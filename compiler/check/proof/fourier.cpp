#include "compiler/check/proof/fourier.h"

#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/proof/bernstein.h"
#include "compiler/check/step_search.h"

namespace pdec::check {
namespace {

constexpr double rounding = 1e-12;

// Repeated squaring sees a multiple root of modulus 1, which the roots alone do not show.
bool has_bounded_powers(Dense power, bool must_die) {
  constexpr int most_squarings = 40;
  constexpr double bound = 1e5;
  for (int count = 0; count < most_squarings; ++count) {
    const double size = power.norm();
    if (size < 0.5 || size > bound) return size < 0.5;
    power = power * power;
  }
  return !must_die;
}

double fastest_rate(const Symbols& symbols) {
  double fastest = 0;
  for (const Complex value : symbols.whole().eigenvalues())
    fastest = std::max(fastest, std::abs(value));
  return fastest;
}

// Under u'' = 0, or u' = v and v' = 0, a constant drifts with its velocity. So it does in every
// consistent scheme, which therefore has a double root.
bool drifts(const Wave& wave, const Symbols& symbols, const Subject& subject) {
  const bool has_velocity =
      subject.system.time_order == 2 || (!subject.is_steady() && symbols.whole().norm() > 0);
  return wave == Wave{} && has_velocity && fastest_rate(symbols) == 0;
}

bool is_stable(const NumericStep& step, const Modes& modes, const Wave& wave,
               const Subject& subject) {
  const Symbols symbols = modes.symbols(wave);
  const double growth = growth_per_step(step, symbols);
  if (std::abs(growth) > 1e-6) return growth < 0;  // it is clear of the error in a double root
  if (symbols.field_count() == 1 && !step.has_prev()) {
    return growth <= (subject.is_steady() ? -rounding : rounding);
  }
  return drifts(wave, symbols, subject) ||
         has_bounded_powers(amplification_matrix(step, symbols), subject.is_steady());
}

std::optional<Wave> first_unstable(const Premises& premises, const Modes& modes, double dt) {
  const NumericStep step = at_step(premises.cycle(), dt);
  for (std::int64_t index = modes.count() - 1; index >= 0; --index) {
    const Wave wave = modes.wave(index);
    if (!is_stable(step, modes, wave, premises.subject())) return wave;
  }
  return std::nullopt;
}

// At a shorter step, rounding would hide a slow growth. If all eigenvalues are 0, one field can
// still drive another, and then the symbols' size sets the pace.
double shortest_telling_step(const Modes& modes, const Subject& subject) {
  double fastest = 0;
  double largest = 0;
  for (const Wave& wave : modes.some(200)) {
    const Symbols symbols = modes.symbols(wave);
    fastest = std::max(fastest, fastest_rate(symbols));
    largest = std::max(largest, symbols.whole().norm());
  }
  if (fastest == 0) fastest = largest;
  if (fastest == 0 || subject.is_steady()) return 0;
  return 8e-3 * std::pow(fastest, -1.0 / subject.system.time_order);
}

// A mode of a system, or of three layers, costs as much as many of a single value.
bool are_few_enough(const Premises& premises, const Modes& modes, double most_scalar_modes) {
  const int size = premises.subject().field_count() * (premises.cycle().has_prev() ? 2 : 1);
  const double cost = size == 1 ? 1 : 10 * size * size;
  return static_cast<double>(modes.count()) * cost <= most_scalar_modes;
}

// Of a polynomial in the operators and dt, for one mode. The result's one letter is dt.
Polynomial squared_size(const Polynomial& polynomial, const Alphabet& alphabet,
                        const Symbols& symbols) {
  Polynomial real;
  Polynomial imaginary;
  for (const auto& [word, coefficient] : polynomial.terms()) {
    Complex value = coefficient;
    for (const int letter : word.letters) {
      Complex sum = 0;
      for (const int op : alphabet[letter]) sum += symbols.scalar(op);
      value *= sum;
    }
    const Word power{std::vector<int>(word.power, 0)};
    real.add(power, value.real());
    imaginary.add(power, value.imag());
  }
  return real * real + imaginary * imaginary;
}

bool is_stable_at_every_step(const CanonicalForm& form, const Symbols& symbols) {
  const Polynomial margin = squared_size(form.of_next, form.alphabet, symbols) -
                            squared_size(form.of_u, form.alphabet, symbols);
  return is_nonnegative_on(margin, {{0, {0, HUGE_VAL}}});
}

void require_at_every_step(Proof& proof, const Premises& premises, const Modes& modes) {
  const auto& ways = premises.forms();
  const bool is_plain = premises.subject().field_count() == 1 && premises.is_homogeneous() &&
                        !premises.cycle().has_prev() && !ways.empty();
  if (!proof.presume("the factor is one quotient of polynomials in dt", is_plain) ||
      !proof.presume("the modes are few enough to try them all",
                     are_few_enough(premises, modes, 1e5))) {
    return;
  }
  bool holds = true;
  for (std::int64_t index = modes.count() - 1; index >= 0 && holds; --index) {
    const Symbols symbols = modes.symbols(modes.wave(index));
    holds = std::ranges::all_of(
        ways[0], [&](const CanonicalForm& form) { return is_stable_at_every_step(form, symbols); });
  }
  proof.require("each mode's factor is at most 1 in size for every dt", holds);
}

}  // namespace

Finding by_fourier_modes(const Premises& premises, const Modes& modes, Steps steps) {
  Proof proof("Fourier analysis",
              premises.subject().is_steady() ? "the iteration converges"
                                             : "errors stay bounded in the L2 norm",
              Argument::Fourier);
  proof.require(fmt::format("the grid's {} modes are eigenvectors of every part", modes.count()),
                true);
  if (steps.is_every) {
    require_at_every_step(proof, premises, modes);
  } else if (proof.presume("the modes are few enough to try them all",
                           are_few_enough(premises, modes, 4e7))) {
    proof.require("no mode's factor exceeds 1 in size, and those of size 1 are simple",
                  !first_unstable(premises, modes, steps.dt));
    const double telling = shortest_telling_step(modes, premises.subject());
    proof.presume("rounding hides no growth",
                  steps.dt >= telling || !first_unstable(premises, modes, telling));
  }
  return proof.conclude();
}

// The search looks at a few modes, and its result is then held against all.
double largest_step_by_modes(const Premises& premises, const Modes& modes) {
  constexpr int most_rounds = 12;
  const Subject& subject = premises.subject();
  if (!are_few_enough(premises, modes, 4e6)) return 0;
  std::vector<Wave> suspects = modes.some(subject.field_count() == 1 ? 2000 : 200);
  const double least = shortest_telling_step(modes, subject);
  for (int round = 0; round < most_rounds; ++round) {
    const double limit = largest_passing_step(std::max(least, subject.dt()), least, [&](double dt) {
      const NumericStep step = at_step(premises.cycle(), dt);
      return std::ranges::all_of(
          suspects, [&](const Wave& wave) { return is_stable(step, modes, wave, subject); });
    });
    if (limit == 0 || std::isinf(limit)) return limit;
    // Each round gives up a little, since the missed modes may be a long row of close neighbours.
    const double claimed = limit * (1 - 1e-3 * round);
    const std::optional<Wave> missed = first_unstable(premises, modes, claimed);
    if (!missed) return claimed;
    suspects.insert(suspects.begin(), *missed);
  }
  return 0;
}

}  // namespace pdec::check
