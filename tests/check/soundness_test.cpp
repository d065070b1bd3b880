// Holds the checker's verdicts against the matrix of the compiled step.
//
// PDEC_PROBLEMS and PDEC_SEED set the number of problems and the seed, for a longer run.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numbers>

#include "compiler/check/step/dense.h"
#include "compiler/driver/admission.h"
#include "dsl/diagnostic.h"
#include "runtime/rehearsal.h"
#include "tests/check/random_problem.h"
#include "tests/property.h"
#include "tests/support.h"

namespace pdec::test {
namespace {

using check::Dense;
using check::Verdict;

// Of the steps from `first` on. The unit vectors are so long that the sources vanish beside them.
Dense matrix_of_steps(const Simulation& simulation, int first, int count) {
  constexpr double length = 1e40;
  runtime::Rehearsal rehearsal(simulation.solver());
  Dense matrix(static_cast<int>(rehearsal.state().size()));
  for (int column = 0; column < matrix.size(); ++column) {
    std::vector<double> values(matrix.size());
    values[column] = length;
    rehearsal.set_state(values);
    for (int step = first; step < first + count; ++step) rehearsal.take_step(step, step);
    values = rehearsal.state();
    for (int row = 0; row < matrix.size(); ++row) matrix(row, column) = values[row] / length;
  }
  return matrix;
}

// A field's stored value at a node that it fixes is no unknown.
Dense without_idle_values(Dense matrix, check::Examination& examination) {
  const std::vector<double> is_idle = examination.whole().idle_values();
  for (int column = 0; column < matrix.size(); ++column) {
    for (int row = 0; row < matrix.size(); ++row)
      matrix(row, column) *= 1 - is_idle[column % is_idle.size()];
  }
  return matrix;
}

double spectral_radius(const Dense& matrix) {
  double radius = 0;
  for (const check::Complex value : matrix.eigenvalues())
    radius = std::max(radius, std::abs(value));
  return std::isfinite(matrix.norm()) ? radius : HUGE_VAL;
}

// Linear growth is let pass: a wave equation has it, and so has a scheme exactly on its bound.
bool powers_stay_moderate(Dense power) {
  constexpr int squarings = 14;
  double largest = 1;
  for (int count = 0; count < squarings; ++count, power = power * power)
    largest = std::max(largest, power.norm());
  return power.norm() <= 2.5 * largest && largest < 1e9;
}

double lowest_entry(const Dense& matrix) {
  double lowest = 0;
  for (int index = 0; index < matrix.size() * matrix.size(); ++index) {
    lowest = std::min(lowest, matrix(index / matrix.size(), index % matrix.size()).real());
  }
  return lowest;
}

struct Tally {
  int problems = 0;
  int checks = 0;
  int stable = 0;
  int proved = 0;
  int proved_by_theorems = 0;  // which hold on large grids too
  int unstable = 0;
  int refuted = 0;
  std::vector<std::string> faults;
};

class Experiment {
 public:
  Experiment(RandomProblem problem, Tally& tally)
      : problem_(std::move(problem)),
        tally_(tally),
        compilation_(compile_text(fmt::format("{}solve {}\n", problem_.text, problem_.scheme))),
        code_(compile_in_memory(compilation_.plan, {host_vector_width()})) {}

  // At one step size at random; then at the limit that the report claims, and a little beyond.
  void run() {
    const double norm = operator_norm();
    const check::Report report =
        judge(scale_between(0.3, 100) * std::pow(norm, -1.0 / std::max(1, problem_.time_order)));
    ++tally_.problems;
    if (report.unconditional.is_proved() && report.dt && !problem_.varies_in_time) {
      // It is dt^2 that counts for waves. Far beyond this, rounding splits their double root at 1.
      const double stretch = std::pow(scale_between(3, 1000), 1.0 / problem_.time_order);
      expect(is_stable_at(*report.dt * stretch), "false proof for every step");
    }
    if (report.dt_max > 0 && !problem_.varies_in_time) {
      expect(is_stable_at(report.dt_max.value_or(0)), "false dt_max");
      judge(report.dt_max.value_or(0) * (1 + scale_between(0.01, 2)));
    }
  }

 private:
  Simulation simulation_at(double dt) {
    dt_ = dt;
    compilation_.program.parameters.front().given = dt;
    return {compilation_.program, code_, 1};
  }

  double operator_norm() {
    const Simulation simulation = simulation_at(1);
    check::Examination examination(subject_of(compilation_, simulation), check::Effort::Full);
    check::examine_accuracy(examination);  // it throws for a problem that is to be discarded
    check::Facts& facts = examination.knowledge().facts;
    return facts.rows(facts.whole()).norm;
  }

  int cycle_length() const { return compilation_.program.solve.alternates ? 2 : 1; }

  bool is_stable_at(double dt) {
    const Simulation simulation = simulation_at(dt);
    check::Examination examination(subject_of(compilation_, simulation), check::Effort::Full);
    const Dense step =
        without_idle_values(matrix_of_steps(simulation, 0, cycle_length()), examination);
    return spectral_radius(step) <= 1 + 1e-5 && powers_stay_moderate(step);
  }

  // For each unit of time, from an explicit step of length 1, whose matrix holds F itself.
  double equation_growth(check::Examination& examination) {
    if (problem_.time_order == 0) return 0;
    if (growth_) return *growth_;
    const Compilation plain = compile_text(
        problem_.text + (problem_.time_order == 1 ? "solve euler()" : "solve wave_explicit()"));
    const Dense step = without_idle_values(matrix_of_steps(start(plain), 0, 1), examination);
    const int size = step.size() / problem_.time_order;
    // A damped wave has (1 + c/2) next = (2 + F) u - (1 - c/2) prev, with c = 2.
    const double damping = plain.system.operators.contains(damping_operator) ? 2 : 0;
    Dense f(size, -problem_.time_order);
    for (int index = 0; index < size * size; ++index)
      f(index / size, index % size) += (1 + damping / 2) * step(index / size, index % size);
    double rate = 0;
    for (const check::Complex value : f.eigenvalues()) {
      const check::Complex exponent =
          problem_.time_order == 1 ? value : std::sqrt(value + damping * damping / 4) - damping / 2;
      rate = std::max(rate, exponent.real());
    }
    return growth_.emplace(rate);
  }

  check::Report judge(double dt) {
    const Simulation simulation = simulation_at(dt);
    check::Examination examination(subject_of(compilation_, simulation), check::Effort::Full);
    check::Report report = check::full_report(examination);
    check::Examination before_run(subject_of(compilation_, simulation), check::Effort::BeforeRun);
    is_refused_ = check::stability(before_run).finding.is_refuted();
    reason_ = report.stable.finding.reason();
    has_theorem_ = report.stable.failed_proof.reason().empty();
    ++tally_.checks;
    const Dense first = without_idle_values(matrix_of_steps(simulation, 0, 1), examination);
    if (report.monotone.finding.is_proved())
      expect(lowest_entry(first) > -1e-10, "false proof of signs");
    if (report.monotone.finding.is_refuted())
      expect(lowest_entry(first) < 0, "false witness of signs");
    if (problem_.varies_in_time) {
      judge_sequence(report.stable.finding, simulation, examination);
    } else {
      judge_repeated(report.stable.finding, simulation, examination);
    }
    return report;
  }

  void judge_repeated(const check::Finding& finding, const Simulation& simulation,
                      check::Examination& examination) {
    const Dense step =
        without_idle_values(matrix_of_steps(simulation, 0, cycle_length()), examination);
    const double rate = std::log(spectral_radius(step)) / cycle_length();
    const bool is_steady = problem_.time_order == 0;
    const bool is_stable = is_steady ? rate < -1e-12 : rate <= 1e-6 && powers_stay_moderate(step);
    if (finding.is_proved()) expect(is_stable, "false proof");
    if (finding.argument() == check::Argument::MaximumNorm)
      expect(step.norm() <= 1 + 1e-9, "the maximum norm grows");
    double gain = 0;  // its logarithm
    if (rate > 1e-7)
      gain = is_steady ? HUGE_VAL : (rate - dt_ * equation_growth(examination)) * problem_.steps;
    if (finding.is_refuted() || is_refused_) {
      expect(gain > 0.95 * std::numbers::ln2 ||
                 (!is_steady && matrix_of_steps(simulation, 0, problem_.steps).norm() > 1e5 &&
                  rate < 0),
             "false witness");
    }
    count(finding, is_stable, gain > std::numbers::ln2);
  }

  // No single matrix decides, so a run is called stable or unstable only where that is plain.
  void judge_sequence(const check::Finding& finding, const Simulation& simulation,
                      check::Examination& examination) {
    const auto norm_of = [&](int first, int count) {
      return without_idle_values(matrix_of_steps(simulation, first, count), examination).norm();
    };
    const double whole = norm_of(0, problem_.steps);
    double peak = whole;
    for (int first = 0; first < problem_.steps; first += problem_.steps / 20) {
      peak = std::max({peak, norm_of(first, problem_.steps / 20),
                       norm_of(first, std::min(problem_.steps / 4, problem_.steps - first))});
    }
    if (finding.is_proved()) expect(peak < 300, "false proof");
    if (finding.argument() == check::Argument::MaximumNorm)
      expect(peak <= 1 + 1e-9, "the maximum norm grows");
    if (finding.is_refuted() || is_refused_) expect(peak > 2, "false witness");
    count(finding, peak < 3,
          whole > 1e3 && std::log(whole) > 2 * dt_ * problem_.steps * equation_growth(examination));
  }

  void count(const check::Finding& finding, bool is_stable, bool is_unstable) {
    tally_.stable += is_stable ? 1 : 0;
    tally_.proved += is_stable && finding.is_proved() ? 1 : 0;
    tally_.proved_by_theorems += is_stable && has_theorem_ ? 1 : 0;
    tally_.unstable += is_unstable ? 1 : 0;
    tally_.refuted += is_unstable && finding.is_refuted() && is_refused_ ? 1 : 0;
  }

  std::string description(std::string_view fault) const {
    return fmt::format("# {}: {}\n# --set tau={}\n{}solve {}\n", fault, reason_, dt_, problem_.text,
                       problem_.scheme);
  }

  void expect(bool holds, std::string_view fault) {
    if (!holds) tally_.faults.push_back(description(fault));
  }

  RandomProblem problem_;
  Tally& tally_;
  Compilation compilation_;
  CompiledCode code_;
  std::optional<double> growth_;
  double dt_ = 0;
  bool is_refused_ = false;
  bool has_theorem_ = false;
  std::string reason_;
};

int setting(const char* name, int otherwise) {
  const char* text = std::getenv(name);
  return text == nullptr ? otherwise : std::stoi(text);
}

TEST(Soundness, VerdictsAgreeWithTheMatrixOfTheStep) {
  Tally tally;
  check_property(
      [&] {
        try {
          Experiment(random_problem(), tally).run();
        } catch (const Error& error) {  // such as a scheme that does not take a damped equation
          RC_DISCARD(error.what());
        }
      },
      setting("PDEC_SEED", 5), setting("PDEC_PROBLEMS", 150));
  fmt::print(
      "{} problems, {} checks: {} of {} stable ones proved ({} without their matrix), {} of {} "
      "unstable ones refuted\n",
      tally.problems, tally.checks, tally.proved, tally.stable, tally.proved_by_theorems,
      tally.refuted, tally.unstable);
  for (const std::string& fault : tally.faults) ADD_FAILURE() << fault;
  EXPECT_GE(tally.proved, 0.7 * tally.stable);
  EXPECT_GE(tally.proved_by_theorems, 0.5 * tally.stable);
  EXPECT_GE(tally.refuted, 0.9 * tally.unstable);
  EXPECT_GE(std::min(tally.stable, tally.unstable), tally.problems / 4);
}

}  // namespace
}  // namespace pdec::test
