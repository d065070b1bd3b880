#include "compiler/check/witness/trial.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "compiler/check/step/stepping.h"
#include "compiler/check/witness/equation_growth.h"
#include "compiler/check/witness/growth_text.h"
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

// The steps that cost some milliseconds, or on a large grid a small share of the run.
double affordable_steps(const Operators& whole) {
  const Subject& subject = whole.subject();
  const bool is_sparse =
      std::ranges::count(subject.plan.services, ServiceKind::SparseSolve, &Service::kind) > 0;
  double cost = static_cast<double>(subject.unknown_count()) + 100;
  if (!std::ranges::all_of(subject.plan.services, &Service::is_between_ranks)) cost *= 20;
  if (is_sparse && (whole.varies_in_time() || !subject.is_linear())) cost *= 50;  // it factors anew
  if (!subject.is_linear()) cost *= 20;
  return std::max(6e6 / cost,
                  subject.is_steady() ? 0 : static_cast<double>(subject.step_count()) / 32);
}

// An error that gains a factor 2 in a run needs several runs to stand out from rough data. A trial
// goes on the longest where the frozen coefficients have raised a suspicion.
History::Length trial_length(const Operators& whole, const Suspect& suspect) {
  const double affordable = affordable_steps(whole);
  const auto run = static_cast<double>(whole.subject().step_count());
  const double usual = std::max(16.0, std::min({affordable, std::max(512.0, 16 * run), 32'768.0}));
  const bool is_suspected = !suspect.is_harmless(whole.subject().step_count()) ||
                            whole.subject().plan.has_approximate_solves;
  const double longest = is_suspected ? 16 * usual : std::clamp(4 * affordable, usual, 16 * usual);
  return {std::llround(usual), std::llround(longest)};
}

class Trial {
 public:
  Trial(Operators& whole, const Suspect& suspect)
      : whole_(whole),
        subject_(whole.subject()),
        suspect_(suspect),
        length_(trial_length(whole, suspect)),
        disturbance_(subject_) {}

  Finding run() {
    const bool steps_differ =
        !subject_.is_steady() && (whole_.varies_in_time() || !subject_.is_linear() ||
                                  !read_step(subject_, subject_.methods.solve.step));
    Finding repeated = repeat_one_step();
    if (!steps_differ) return repeated;
    if (repeated.is_refuted()) return confirm_along_the_run();
    return subject_.is_linear() ? try_the_sequence(repeated) : repeated;
  }

 private:
  std::int64_t frozen_step() const {
    return std::min(std::int64_t{std::llround(suspect_.step)}, subject_.step_count() - 1);
  }

  // The equation's own growth in one step. A bound is sharpened by an estimate if the trial has
  // left
  // a mode that has outgrown all others.
  double allowed_rate(double step, bool has_pure_mode) {
    if (subject_.is_steady()) return 0;
    const double time = subject_.time_at(step);
    double rate = growth_bound(whole_, time);
    if (rate > 0 && has_pure_mode && can_gather(subject_)) {
      // Waves that all grow alike never part into one mode, and then the estimate is too low.
      const double of_waves = std::isinf(rate) ? suspect_.allowance / subject_.dt() : 0;
      rate = std::min(rate,
                      std::max(of_waves, growth_estimate(whole_, time, gathered(mode_, subject_))));
    }
    // Without the matrix there are only the frozen coefficients, which get a wide margin.
    if (std::isinf(rate) && !whole_.is_exact() && std::isfinite(suspect_.excess)) {
      return 2 * suspect_.allowance + ruinous_gain / static_cast<double>(subject_.step_count());
    }
    return rate * subject_.dt();
  }

  static Finding quiet(const History& history) {
    return Finding::supported(
        fmt::format("nothing gained on the equation in {} steps on rough data", history.length()));
  }

  Finding repeat_one_step() {
    disturbance_.begin(rough_data(whole_, suspect_), frozen_step(), Clock::Stopped);
    const History history(disturbance_, length_);
    if (history.length() == 1 && history.gain() == HUGE_VAL) {
      return Finding::unknown("a step gives values that are not finite");
    }
    mode_ = history.last_error();
    const std::int64_t steps = subject_.step_count();
    // An error that is carried through a long grid may grow for the whole run, though not for ever.
    const std::optional<double> steady_rate =
        history.is_growing() ? history.rate() : history.rate_until(steps, ruinous_gain / 2);
    if (steady_rate || history.is_rising()) return compare_with_the_equation(history, steady_rate);
    if (history.highest_gain() < ln10 || suspect_.is_harmless(steps)) return quiet(history);
    return Finding::unknown(fmt::format("errors grow by a factor {} before they fall",
                                        factor_text(history.highest_gain())));
  }

  // A step may overstate the equation's growth a little, and a nonlinear equation's need not last.
  Finding compare_with_the_equation(const History& history, std::optional<double> steady_rate) {
    const double rate = steady_rate.value_or(history.rate());
    const bool is_nonlinear = !subject_.is_linear();
    if (is_nonlinear && whole_.is_exact() && rate < 2 * allowed_rate(suspect_.step, false)) {
      return quiet(history);
    }
    const bool has_pure_mode = history.is_growing() && history.gain() > ruinous_gain / 2;
    const double allowed = allowed_rate(suspect_.step, has_pure_mode);
    const auto steps = static_cast<double>(subject_.step_count());
    // An estimate by which the equation itself would overflow is more likely to be a poor one.
    if (rate <= allowed && allowed * steps > 300 * ln10) {
      return Finding::unknown("errors grow, and how fast the equation makes them is not known");
    }
    const bool is_large = subject_.is_steady() || (rate - allowed) * steps > ln2;
    if (rate < 2 * allowed && (!is_large || is_nonlinear)) return quiet(history);
    if (!steady_rate) return Finding::unknown("errors grow, but not steadily");
    growth_ = fmt::format("{} {}", error_text(mode_, subject_), rate_text(rate, subject_));
    const std::string growth = growth_ + gain_text(rate, allowed, subject_, subject_.step_count());
    if (is_large) return Finding(Witness{growth});
    return Finding::unknown(growth + ", which is too little to refuse the run");
  }

  // How far an error gets ahead of the equation, if it does so by `enough` at the run's end or
  // ruinously on the way.
  std::optional<double> follow(State error, std::int64_t first, double allowed, double enough) {
    disturbance_.begin(std::move(error), first, Clock::Running);
    const std::int64_t last = std::min(subject_.step_count(), first + 16 * length_.usual);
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
  Finding confirm_along_the_run() {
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
    const auto onset = std::min<std::int64_t>(std::llround(suspect_.onset), frozen_step());
    // How fast a nonlinear equation grows later on is not known, so it gets a wide margin.
    const std::optional<double> gain = subject_.is_linear() ? follow(mode_, onset, allowed, ln2)
                                                            : follow(mode_, 0, allowed, 3 * ln10);
    if (!gain)
      return Finding::unknown(fmt::format("{}, {}, but that does not last", where, growth_));
    return Finding(Witness{fmt::format("{}, {}; along the run it has gained a factor {} by {}",
                                       where, growth_, factor_text(*gain), moment())});
  }

  // Steps that are each stable can be unstable together. A wave equation is left out, since
  // changing
  // coefficients can make it resonate by itself.
  Finding try_the_sequence(const Finding& repeated) {
    if (subject_.system.time_order != 1 || !subject_.has_small_grid()) return repeated;
    if (static_cast<double>(subject_.step_count()) > 16 * affordable_steps(whole_)) return repeated;
    if (!follow(rough_data(whole_, {}), 0, 0, 3 * ln10)) return repeated;
    double allowed = 0;
    for (const double step : whole_.some_steps(257))
      allowed = std::max(allowed, allowed_rate(step, false));
    const std::optional<double> gain = follow(rough_data(whole_, {}), 0, allowed, 3 * ln10);
    if (!gain) return repeated;
    return Finding(
        Witness{fmt::format("along the run, rough data gain a factor {} on the equation by {}",
                            factor_text(*gain), moment())});
  }

  Operators& whole_;
  const Subject& subject_;
  Suspect suspect_;
  History::Length length_;
  Disturbance disturbance_;
  State mode_;          // that the repeated step has left
  std::string growth_;  // of that mode, in words
};

}  // namespace

Finding try_the_step(Operators& whole, const Suspect& suspect) {
  try {
    return Trial(whole, suspect).run();
  } catch (const runtime::Failure& failure) {  // if the run fails too, it says so itself
    return Finding::unknown(fmt::format("the step could not be tried: {}", failure.what()));
  }
}

}  // namespace pdec::check
