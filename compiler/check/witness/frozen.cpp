#include "compiler/check/witness/frozen.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "compiler/check/noise.h"

namespace pdec::check {
namespace {

// 1 where no row is cut short by an end of this axis.
Table away_from_ends(const SampledTerms& terms, AxisId axis, const Selection& selection) {
  int reach = 0;
  for (const SampledTerm& term : terms) reach = std::max(reach, std::abs(term.reach.offset[axis]));
  return selection.has_both_neighbours(axis, reach);
}

// Those most likely to fail come first: where an operator is largest, and where a term is largest
// beside the others.
std::vector<Place> places_to_freeze(Operators& operators, double time, const Table& is_inside) {
  constexpr int random_places = 12;
  const Selection& selection = operators.selection();
  const int field_count = operators.subject().field_count();
  const SampledTerms all = operators.terms(operators.ids(), time);
  const PerField<Table> sizes = term_sizes(all, field_count, selection);
  std::vector<Place> places;
  const auto add_highest = [&](const Table& values) {
    places.push_back(only_where(is_inside, values).place_of_highest());
  };
  for (const Table& size : sizes) {
    add_highest(size);
    places.push_back(size.place_of_highest());
  }
  for (const int id : operators.ids()) {
    for (const Table& size : term_sizes(operators.terms(id, time), field_count, selection)) {
      add_highest(size);
    }
  }
  for (const SampledTerm& term : all) add_highest(abs(term.weight) / sizes[term.row]);
  Noise noise;
  for (int count = 0; count < random_places; ++count) {
    for (std::int64_t& position : places.emplace_back(selection.extents())) {
      position = std::llround(noise.between(0, static_cast<double>(position - 1)));
    }
  }
  return places;
}

struct FrozenPoint {
  LocalStencil stencil;
  runtime::Point point;
  double step;
  AxisSet near_ends;
};

void add_distinct_points(std::vector<FrozenPoint>& points, Operators& operators, double step,
                         int most) {
  const Selection& selection = operators.selection();
  const double time = operators.subject().time_at(step);
  const SampledTerms terms = operators.terms(operators.ids(), time);
  std::vector<Table> is_away;
  Table is_inside = 1;
  for (const AxisId id : selection.axes()) {
    is_away.push_back(away_from_ends(terms, id, selection));
    is_inside = is_inside * is_away.back();
  }
  for (const Place& place : places_to_freeze(operators, time, is_inside)) {
    FrozenPoint frozen{{operators, place, time}, selection.point_at(place), step};
    const auto is_alike = [&](const FrozenPoint& other) {
      return other.stencil.is_like(frozen.stencil);
    };
    if (!frozen.stencil.is_finite() || std::ranges::any_of(points, is_alike)) continue;
    for (const AxisId id : selection.axes()) {
      if (is_away[id].at(place) == 0) frozen.near_ends |= AxisSet(id);
    }
    points.push_back(std::move(frozen));
    if (--most == 0) return;
  }
}

}  // namespace

// A gain of up to a factor 2 is let pass only as the error in a growth that the equation has.
bool Suspect::is_harmless(std::int64_t steps) const {
  return (excess <= root_error || allowance > root_error) &&
         excess * static_cast<double>(steps) <= std::numbers::ln2;
}

FrozenTest::FrozenTest(Operators& operators, Effort effort) : subject_(operators.subject()) {
  constexpr int time_count = 17;  // for coefficients that change
  constexpr int fewest_waves = 40;
  constexpr int most_waves = 1000;
  const int fields = subject_.field_count();
  // In pairs of a point and a wave, which cost more in a system.
  const int budget =
      (effort == Effort::Full ? 20'000 : 4000) / (fields == 1 ? 1 : 2 * fields * fields);
  const std::vector<double> steps = operators.some_steps(time_count);
  std::vector<FrozenPoint> points;
  for (const double step : steps) {
    add_distinct_points(points, operators, step,
                        std::max(2, budget / 200 / static_cast<int>(steps.size())));
  }
  const int share = budget / std::max(1, static_cast<int>(points.size()));
  const std::vector<Wave> waves = test_waves(
      operators.selection(), std::clamp(share, fields > 4 ? 8 : fewest_waves, most_waves));
  for (const auto& [stencil, point, step, near_ends] : points)
    add_point(stencil, point, step, near_ends, waves);
}

// A row that an end cuts short says something only of the finest wave across that end.
void FrozenTest::add_point(const LocalStencil& stencil, const runtime::Point& point, double step,
                           AxisSet near_ends, const std::vector<Wave>& waves) {
  const std::int64_t first = std::ssize(samples_);
  double allowance = 0;
  std::set<Wave> seen;
  for (Wave wave : waves) {
    for (const AxisId id : near_ends.list()) wave[id] = std::numbers::pi;
    if (!seen.insert(wave).second) continue;
    const Sample& sample = samples_.emplace_back(point, step, wave, stencil.symbols(wave));
    allowance = std::max(allowance, sample.symbols.growth(subject_.system.time_order));
  }
  if (near_ends.empty()) inner_points_.push_back({first, std::ssize(samples_)});
  largest_symbol_ = std::max(largest_symbol_, stencil.size());
  for (Sample& sample : std::span(samples_).subspan(first)) sample.allowance = allowance;
}

Suspect FrozenTest::worst(const LinearStep& cycle, double dt) const {
  const NumericStep numeric = at_step(cycle, dt);
  Suspect worst;
  double onset = HUGE_VAL;
  for (const auto& [point, step, wave, symbols, allowance] : samples_) {
    // The growth of a nonlinear equation need not last, so a step may overstate it.
    const double excess =
        growth_per_step(numeric, symbols) - (subject_.is_linear() ? 1 : 2) * allowance * dt;
    if (excess > root_error) onset = std::min(onset, step);
    if (excess > worst.excess) worst = {excess, allowance * dt, point, wave, step};
  }
  worst.onset = std::min(onset, worst.step);
  return worst;
}

double FrozenTest::natural_step() const {
  if (largest_symbol_ == 0 || subject_.is_steady()) return subject_.dt();
  return std::pow(largest_symbol_, -1.0 / subject_.system.time_order);
}

// A wave's gain in a step shrinks with dt until rounding hides it, but never turns into a loss. If
// it shrinks only as dt does, one point is enough. A gain like dt^2, as under Euler's method
// without diffusion, may be outweighed by the losses at other points.
bool FrozenTest::fails_at_all_steps(const LinearStep& cycle) const {
  constexpr double rounding = 1e-13;
  constexpr int shortenings = 12;
  std::vector<NumericStep> steps;  // each a quarter of the one before
  steps.reserve(shortenings);
  for (int count = 0; count < shortenings; ++count) {
    steps.push_back(at_step(cycle, std::ldexp(natural_step(), -3 - 2 * count)));
  }
  std::size_t failing_points = 0;
  for (const runtime::Range own : inner_points_) {
    bool fails = false;
    for (const Sample& sample : std::span(samples_).subspan(own.begin, own.size())) {
      const auto gain = [&](const NumericStep& step) {
        return growth_per_step(step, sample.symbols);
      };
      const auto has_no_loss = [&](const NumericStep& step) { return gain(step) > -rounding; };
      if (sample.allowance * natural_step() > rounding || !(gain(steps[0]) > root_error)) continue;
      if (!(gain(steps[2]) > 10 * rounding) || !std::ranges::all_of(steps, has_no_loss)) continue;
      if (gain(steps[4]) > root_error && gain(steps[4]) > gain(steps[3]) / 6) return true;
      fails = true;
    }
    failing_points += fails ? 1 : 0;
  }
  return failing_points > 0 && failing_points == inner_points_.size();
}

double FrozenTest::lowest_finest_factor(const LinearStep& step, double dt) const {
  const NumericStep numeric = at_step(step, dt);
  double lowest = 1;
  for (const Sample& sample : samples_) {
    const bool is_finest = std::ranges::count(sample.wave, std::numbers::pi) == 1 &&
                           std::ranges::count(sample.wave, 0) == max_axes - 1;
    if (!is_finest || sample.step > 0) continue;
    for (const Complex factor : amplification_factors(numeric, sample.symbols)) {
      lowest = std::min(lowest, factor.real());
    }
  }
  return lowest;
}

}  // namespace pdec::check
