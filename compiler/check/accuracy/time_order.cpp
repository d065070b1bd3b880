#include "compiler/check/accuracy/time_order.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "compiler/check/accuracy/series.h"
#include "compiler/check/noise.h"
#include "compiler/check/step/open_stages.h"

namespace pdec::check {
namespace {

// M u' = s - A u, or M u'' + C u' = s - A u. All are series in t, and u is a matrix as the others
// are.
class ModelProblem {
 public:
  ModelProblem(const Model& model, double size) : time_order_(model.time_order) {
    for (int part = 0; part < std::ssize(model.parts); ++part) {
      operators_[part] = random(model.parts[part].matrix, size);
      sources_[part] = random(model.parts[part].source, size);
    }
    operators_[identity] = one();
    operators_[mass_operator] =
        one() + random(model.has_mass ? Presence::Constant : Presence::None, 1);
    operators_[damping_operator] =
        random(model.has_damping ? Presence::Varying : Presence::None, size);
    if (time_order_ == 0) {
      settle();
    } else {
      integrate();
    }
  }

  static Series one() { return Series(Dense(Series::size, 1)); }

  Series solution(double when) const { return solution_.stretched(when); }
  Series velocity() const { return Series(solution_.coefficient(1)); }

  // The stages' values, from those of the two given ones.
  std::vector<Series> stages(const LinearStep& step, Series u, Series other,
                             bool has_sources) const {
    std::vector<Series> values(step.equations.size());
    values[current_layer] = std::move(u);
    values[other_layer] = std::move(other);
    OpenStages<Series> open;
    for (int stage = given_stages; stage < std::ssize(values); ++stage) {
      Series own;
      Series known;
      for (const auto& [op, when, operand, weight] : step.equations[stage]) {
        if (operand == source) {
          if (has_sources)
            known = known + weight * (op == identity ? one() : sources_.at(op).stretched(when));
          continue;
        }
        const Series applied = weight * operators_.at(op).stretched(when);
        if (operand == stage) {
          own = own - applied;
        } else {
          open.take(stage, operand, applied, own);
          known = known + applied * values[operand];
        }
      }
      open.divide(stage, own);
      values[stage] = solved(own, known);
    }
    return values;
  }

 private:
  Series random(Presence presence, double size) {
    if (presence == Presence::None) return {};
    Series series;
    const int degree = presence == Presence::Varying && time_order_ > 0 ? highest_order : 0;
    for (int power = 0; power <= degree; ++power) {
      Dense entries(Series::size);
      for (int index = 0; index < Series::size * Series::size; ++index) {
        entries(index / Series::size, index % Series::size) = size * noise_.between(-0.25, 0.25);
      }
      series.add(power, entries);
    }
    return series;
  }

  Series right_side() const {
    Series sum;
    for (const auto& [part, own] : sources_) sum = sum + own - (operators_.at(part) * solution_);
    return sum;
  }

  // One source is made to fit the solution.
  void settle() {
    const auto fitted =
        std::ranges::find_if(sources_, [](const auto& own) { return !own.second.is_zero(); });
    if (fitted == sources_.end()) return;
    solution_ = one() + random(Presence::Constant, 1);
    fitted->second = fitted->second - right_side();
  }

  void integrate() {
    solution_ = one() + random(Presence::Constant, 1);
    if (time_order_ == 2) solution_.add(1, (one() + random(Presence::Constant, 1)).coefficient(0));
    const Dense mass = operators_.at(mass_operator).coefficient(0);
    for (int power = time_order_; power <= Series::highest_power; ++power) {
      const Series force =
          right_side() - (operators_.at(damping_operator) * solution_.derivative());
      const double factor = time_order_ == 1 ? power : power * (power - 1);
      solution_.add(power, solved(factor * mass, force.coefficient(power - time_order_)));
    }
  }

  int time_order_;
  Noise noise_;
  std::map<int, Series> operators_;
  std::map<int, Series> sources_;
  Series solution_;
};

Series error_of(const LinearStep& step, const ModelProblem& problem) {
  const std::vector<Series> stages =
      problem.stages(step, problem.solution(0), problem.solution(-1), true);
  return stages[step.next] - problem.solution(step.length);
}

// The largest ratio of a weight to those with the lowest power of dt in its equation. Rounding
// errors grow with the powers of that ratio.
double weight_spread(const LinearStep& step) {
  double spread = 1;
  for (const auto& equation : step.equations) {
    double largest = 0;
    double plainest = 0;
    int lowest_power = INT32_MAX;
    for (const TermOf<Polynomial>& term : equation) {
      for (const auto& [word, coefficient] : term.weight.terms()) {
        largest = std::max(largest, std::abs(coefficient));
        if (word.power < lowest_power) plainest = 0;
        lowest_power = std::min(lowest_power, word.power);
        if (word.power == lowest_power) plainest = std::max(plainest, std::abs(coefficient));
      }
    }
    if (plainest > 0) spread = std::max(spread, largest / plainest);
  }
  return spread;
}

double rounding_at(int power, double spread) {
  return 2e-14 * std::pow(spread, std::max(0, power));
}

// The lowest power of dt in the error, up to `last`; or -1 if rounding could hide a lower one.
int first_power_of(const Series& error, const LinearStep& step, int last) {
  const double spread = weight_spread(step);
  const int first =
      error.first_power([&](int power) { return 1e-11 + rounding_at(power, spread); }, last);
  return rounding_at(first - 1, spread) > 1e-3 ? -1 : first;
}

// How often 1 is a root of the step as dt goes to 0. A local error is summed so many times.
int multiplicity(const LinearStep& step, const Model& model, const ModelProblem& problem) {
  if (model.time_order != 1) return model.time_order;
  if (!step.has_prev()) return 1;
  // Only with a double root does a straight line through u = 0 stay one.
  const Series next =
      problem.stages(step, {}, Polynomial(-1) * ModelProblem::one(), false)[step.next];
  const Series deviation = next + Polynomial(-step.length) * ModelProblem::one();
  return first_power_of(deviation, step, 1) > 0 ? 2 : 1;
}

}  // namespace

int order_of_repeated(const LinearStep& step, const Model& model) {
  const ModelProblem problem(model, 1);
  const int sums = multiplicity(step, model, problem);
  return first_power_of(error_of(step, problem), step, highest_order + sums) - sums;
}

int order_left_by(const LinearStep& step, double length, const Model& model) {
  const ModelProblem problem(model, 1);
  const Series next =
      problem.stages(step, problem.solution(0), problem.velocity(), true)[step.next];
  const int sums = model.time_order - 1;
  return first_power_of(next - problem.solution(length), step, highest_order + sums) - sums;
}

bool is_surely_inconsistent(const LinearStep& step, const Model& model) {
  constexpr double small = 1e-6;
  constexpr double plain_share = 1e-4;
  if (order_of_repeated(step, model) > 0) return false;
  const ModelProblem problem(model, small);
  const int sums = multiplicity(step, model, problem);
  const Series error = error_of(step, problem);
  // The equation's own terms are as small as the parts, and first show at the power `sums`.
  const auto tolerance = [&](int power) {
    return (power < sums ? plain_share : plain_share * small) +
           100 * rounding_at(power, weight_spread(step));
  };
  return error.is_finite() && error.first_power(tolerance, sums + 1) <= sums;
}

}  // namespace pdec::check
