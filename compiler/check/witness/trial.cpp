#include "compiler/check/witness/trial.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "compiler/check/witness/equation_growth.h"
#include "compiler/check/witness/history.h"
#include "compiler/check/witness/rough_data.h"
#include "runtime/failure.h"

namespace pdec::check {
namespace {

using std::numbers::ln10;
using std::numbers::ln2;
using Clock = Disturbance::Clock;

// Gains are logarithms. After this one, rounding errors are the size of the solution's fourth
// digit.
constexpr double ruinous_gain = 12 * ln10;

std::string gain_text(double rate, double allowed, const Subject& subject, std::int64_t steps) {
  const std::string factor = rate < 1e-3 ? fmt::format("1 + {:.3g}", rate) : factor_text(rate);
  if (subject.is_steady()) return fmt::format("is multiplied by {} in each iteration", factor);
  return fmt::format("is multiplied by {} in each step, and in {} steps gains a factor {}{}",
                     factor, steps, factor_text((rate - allowed) * static_cast<double>(steps)),
                     allowed > 1e-3 * rate ? " on the equation's own growth" : "");
}

// The steps that a trial takes unless it sees a reason to go on. They cost some milliseconds, or on
// a large grid a small share of the run.
std::int64_t trial_length(const Subject& subject) {
  double cost = static_cast<double>(subject.unknown_count()) + 100;
  if (!subject.plan.services.empty()) cost *= 20;
  if (!subject.is_linear()) cost *= 10;
  const auto run = static_cast<double>(subject.step_count());
  const double affordable = std::max(6e6 / cost, subject.is_steady() ? 0 : run / 32);
  return std::llround(std::max(16.0, std::min({affordable, std::max(512.0, 16 * run), 32'768.0})));
}

class Trial {
 public:
  Trial(Operators& whole, const Suspect& suspect)
      : whole_(whole), subject_(whole.subject()), suspect_(suspect), disturbance_(subject_) {}

  Finding run() {
    const bool steps_differ =
        !subject_.is_steady() && (whole_.varies_in_time() || !subject_.is_linear());
    Finding frozen = repeat_one_step();
    if (!steps_differ) return frozen;
    if (frozen.is_refuted()) return confirm_along_the_run(frozen);
    return subject_.is_linear() ? try_the_sequence(frozen) : frozen;
  }

 private:
  std::int64_t frozen_step() const {
    return std::min(std::int64_t{std::llround(suspect_.step)}, subject_.step_count() - 1);
  }

  // For each step. The estimate needs a mode that has outgrown all others.
  double allowed_rate(double step, bool has_pure_mode) {
    if (subject_.is_steady()) return 0;
    const double time = subject_.time_at(step);
    const double bound = growth_bound(whole_, time);
    if (bound == 0 || !has_pure_mode) return bound * subject_.dt();
    return std::min(bound, growth_estimate(whole_, time, mode_)) * subject_.dt();
  }

  Finding repeat_one_step() {
    disturbance_.begin(rough_data(whole_, suspect_), frozen_step(), Clock::Stopped);
    const History history(disturbance_, trial_length(subject_));
    mode_ = history.last_error();
    const std::int64_t steps = subject_.step_count();
    const Finding quiet = Finding::supported(
        fmt::format("nothing gained on the equation in {} steps on rough data", history.length()));
    // An error that is carried through a long grid may grow for the whole run, though not for ever.
    const std::optional<double> rate =
        history.is_growing() ? history.rate() : history.rate_until(steps, ruinous_gain / 2);
    if (!rate)
      return history.is_rising() ? Finding::unknown("errors grow, but not steadily") : quiet;
    const double allowed =
        allowed_rate(suspect_.step, history.is_growing() && history.gain() > ruinous_gain / 2);
    if (*rate <= allowed * 1.001) return quiet;
    const std::string growth = fmt::format("{} {}", error_text(mode_, subject_),
                                           gain_text(*rate, allowed, subject_, steps));
    if (!subject_.is_steady() && (*rate - allowed) * static_cast<double>(steps) <= ln2) {
      return Finding::unknown(growth + ", which is too little to refuse the run");
    }
    return Finding(Witness{growth});
  }

  // How far an error gets ahead of the equation, if it does so by `enough` at the run's end or
  // ruinously on the way.
  std::optional<double> follow(State error, std::int64_t first, double allowed, double enough) {
    disturbance_.begin(std::move(error), first, Clock::Running);
    const std::int64_t last = std::min(subject_.step_count(), first + 16 * trial_length(subject_));
    double gain = 0;
    double lowest = 0;
    while (disturbance_.step() < last && gain > -HUGE_VAL) {
      const std::int64_t steps = std::min<std::int64_t>(4, last - disturbance_.step());
      gain += disturbance_.advance(steps) - allowed * static_cast<double>(steps);
      if (gain - lowest > ruinous_gain) return gain - lowest;
      lowest = std::min(lowest, gain);
    }
    return last == subject_.step_count() && gain > enough ? std::optional(gain) : std::nullopt;
  }

  std::string moment() const {
    const auto step = static_cast<double>(disturbance_.step());
    return fmt::format("{} = {:.4g}", subject_.plan.names.time, subject_.time_at(step));
  }

  // The step that was repeated is not the one that the run goes on to take.
  Finding confirm_along_the_run(const Finding& frozen) {
    const std::string where =
        subject_.is_linear()
            ? fmt::format("with the coefficients of {} = {:.4g}", subject_.plan.names.time,
                          subject_.time_at(suspect_.step))
            : "at the start values";
    double allowed = allowed_rate(suspect_.step, true);
    if (whole_.varies_in_time()) {
      for (const double step : whole_.some_steps(5))
        allowed = std::max(allowed, allowed_rate(step, true));
    }
    // How fast a nonlinear equation grows later on is not known, so it gets a wide margin.
    const std::optional<double> gain =
        subject_.is_linear()
            ? follow(mode_, std::min(std::int64_t{std::llround(suspect_.onset)}, frozen_step()),
                     allowed, ln2)
            : follow(mode_, 0, allowed, 3 * ln10);
    const std::string growth = frozen.reason().substr(0, frozen.reason().find(", and in "));
    if (!gain)
      return Finding::unknown(fmt::format("{}, {}, but that does not last", where, growth));
    return Finding(Witness{fmt::format("{}, {}; along the run it has gained a factor {} by {}",
                                       where, growth, factor_text(*gain), moment())});
  }

  // Steps that are each stable can be unstable together. Waves can be so by the equation's fault.
  Finding try_the_sequence(const Finding& frozen) {
    if (subject_.system.time_order != 1 || subject_.unknown_count() > small_grid) return frozen;
    if (!follow(rough_data(whole_, {}), 0, 0, 3 * ln10)) return frozen;
    double allowed = 0;
    for (const double step : whole_.some_steps(257))
      allowed = std::max(allowed, allowed_rate(step, false));
    const std::optional<double> gain = follow(rough_data(whole_, {}), 0, allowed, 3 * ln10);
    if (!gain) return frozen;
    return Finding(
        Witness{fmt::format("along the run, rough data gain a factor {} on the equation by {}",
                            factor_text(*gain), moment())});
  }

  Operators& whole_;
  const Subject& subject_;
  Suspect suspect_;
  Disturbance disturbance_;
  State mode_;
};

}  // namespace

std::string factor_text(double logarithm) {
  if (std::isinf(logarithm)) return "more than 1e+100";
  if (logarithm < 4 * ln10) return fmt::format("{:.4g}", std::exp(logarithm));
  return fmt::format("1e+{:.0f}", std::floor(logarithm / ln10));
}

Finding try_the_step(Operators& whole, const Suspect& suspect) {
  try {
    return Trial(whole, suspect).run();
  } catch (const runtime::Failure& failure) {  // if the run fails too, it says so itself
    return Finding::unknown(fmt::format("the step could not be tried: {}", failure.what()));
  }
}

std::optional<Witness> growing_mode(const Subject& subject, const Modes& modes,
                                    const LinearStep& cycle, double dt, std::int64_t steps) {
  constexpr double root_error = 1e-7;
  const NumericStep step = at_step(cycle, dt);
  double allowed = 0;
  double rate = 0;
  Wave fastest{};
  for (const Wave& wave : modes.some(subject.field_count() == 1 ? 20'000 : 2000)) {
    const Symbols symbols = modes.symbols(wave);
    allowed = std::max(allowed, dt * symbols.growth(subject.system.time_order));
    const double own = growth_per_step(step, symbols);
    if (own > rate) fastest = wave;
    rate = std::max(rate, own);
  }
  const double excess = rate - allowed;
  if (!(excess > root_error) || std::isinf(rate)) return std::nullopt;
  if (!subject.is_steady() && excess * static_cast<double>(steps) <= ln2) return std::nullopt;
  return Witness{
      fmt::format("{} {}", wave_text(fastest, subject), gain_text(rate, allowed, subject, steps))};
}

}  // namespace pdec::check
