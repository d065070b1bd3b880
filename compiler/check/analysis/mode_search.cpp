#include "compiler/check/analysis/mode_search.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>

#include "compiler/check/noise.h"
#include "compiler/check/step/amplification.h"

namespace pdec::check {
namespace {

using Position = ModeSearch::Position;

// Of |z|, as powers of ten. Above the highest, rounding in the stages would pass for growth.
constexpr double lowest_power = -4;
constexpr double highest_power = 6;
constexpr double vanishing_power = -12;
constexpr double tolerance = 2e-9;

std::vector<double> symbols_at(const Position& position, bool has_mixed_terms) {
  std::vector<double> z(position.size());
  double sum = 0;
  double roots = 0;
  for (std::size_t part = 1; part < z.size(); ++part) {
    const double root = std::exp(position[part - 1] * std::numbers::ln10 / 2);
    z[part] = -root * root;
    sum += root * root;
    roots += root;
  }
  const double crossed = std::max(0.0, roots * roots - sum);
  const double share = has_mixed_terms ? position.back() : 0;
  z[0] = share * (share < 0 ? crossed : std::min(crossed, sum));
  return z;
}

std::vector<double> shares_for(const ProblemClass& problems) {
  if (!problems.has_mixed_terms) return {0};
  return {-1, -0.5, 0, 0.5, 1};
}

// The two ways for a root to leave the unit disc. Near z = 0 one root is always close to 1, which
// must not draw the search away from the others.
enum class Exit { ThroughOne, Elsewhere };

class Margins {
 public:
  Margins(const TestedStep& tested, bool has_mixed_terms)
      : tested_(tested),
        has_mixed_terms_(has_mixed_terms),
        is_homogeneous_(is_homogeneous(tested.step, tested.time_order) || tested.time_order == 0),
        at_unit_step_(at_step(tested.step, 1)) {}

  // By Schur and Cohn, the roots of g^2 = p g + q are in the disc if no margin is negative.
  double margin(const Position& position, Exit exit) {
    double least = HUGE_VAL;
    for (const auto& [p, q] : factors(position)) {
      const double own = exit == Exit::ThroughOne ? 1 - p - q : std::min(1 + p - q, 1 + q);
      if (!std::isnan(own)) least = std::min(least, own);  // a direct solve has 0/0 where F is 0
    }
    return least;
  }

  TestMode mode_at(const Position& position) {
    TestMode mode{symbols_at(position, has_mixed_terms_)};
    for (const auto& [p, q] : factors(position)) {
      const Complex spread = std::sqrt(Complex(p * p + 4 * q));
      mode.factor = std::max({mode.factor, std::abs(p + spread) / 2, std::abs(p - spread) / 2});
    }
    return mode;
  }

 private:
  // A step that is not homogeneous depends on dt beside z, and is tried at several.
  const std::vector<Factors<double>>& factors(const Position& position) {
    const std::vector<double> z = symbols_at(position, has_mixed_terms_);
    double size = std::max(0.0, -z[0]);
    for (std::size_t part = 1; part < z.size(); ++part) size -= z[part];
    results_.clear();
    if (is_homogeneous_) {
      add_result(at_unit_step_, z, tested_.knows_operator_size ? std::max(1.0, size) : 1);
      return results_;
    }
    for (const double scale : tested_.knows_operator_size ? std::array{size, 4 * size, 1e3 * size}
                                                          : std::array{1e-5, 1.0, 1e5}) {
      add_result(at_step(tested_.step, std::pow(scale, 1.0 / tested_.time_order)), z, scale);
    }
    return results_;
  }

  // What `put_through` divides the stage by at z = 0.
  static double plain_pivot(const NumericStep& step, int stage) {
    double pivot = 0;
    for (const auto& [op, when, operand, weight] : step.equations[stage]) {
      if (operand == stage && op < 0) pivot -= weight;
    }
    return pivot;
  }

  // A stage's matrix that has changed its sign since z = 0 was singular on the way.
  void add_result(const NumericStep& step, const std::vector<double>& z, double scale) {
    bool has_passed_a_pole = false;
    put_through(
        step, [&](int op) { return op < 0 ? 1 : -z[op] / scale; }, 1.0L, stages_,
        [&](int stage, long double pivot) {
          has_passed_a_pole |= pivot * plain_pivot(step, stage) < 0;
        });
    if (has_passed_a_pole) return results_.push_back({HUGE_VAL, 0});
    const auto [of_u, of_prev] = stages_[step.next];
    results_.push_back({static_cast<double>(of_u), static_cast<double>(of_prev)});
  }

  const TestedStep& tested_;
  bool has_mixed_terms_;
  bool is_homogeneous_;
  NumericStep at_unit_step_;
  std::vector<Factors<long double>> stages_;  // large terms cancel in them
  std::vector<Factors<double>> results_;
};

// Moves each coordinate by itself, all the parts together, and those that are equal together.
std::vector<Position> neighbours(const Position& position, double distance) {
  const std::size_t parts = position.size() - 1;
  std::vector<Position> near;
  for (const double move : {distance, -distance}) {
    const auto add = [&](const auto& is_moved) {
      Position& next = near.emplace_back(position);
      for (std::size_t part = 0; part < parts; ++part) {
        if (is_moved(part))
          next[part] = std::clamp(next[part] + move, vanishing_power, highest_power);
      }
    };
    add([](std::size_t /*part*/) { return true; });
    for (std::size_t own = 0; own < parts; ++own) {
      add([&](std::size_t part) { return position[part] == position[own]; });
      add([&](std::size_t part) { return part == own; });
    }
    near.emplace_back(position).back() = std::clamp(position.back() + move, -1.0, 1.0);
  }
  return near;
}

// A compass search for the least margin.
double descend(Position& position, Margins& margins, Exit exit) {
  constexpr int most_rounds = 150;
  double least = margins.margin(position, exit);
  double distance = 0.5;
  for (int round = 0; round < most_rounds && distance > 1e-4; ++round) {
    const double before = least;
    for (const Position& near : neighbours(position, distance)) {
      const double margin = margins.margin(near, exit);
      if (margin >= least - 1e-13) continue;
      least = margin;
      position = near;
    }
    if (least == before) distance /= 2;
  }
  return least;
}

// The margin has its least values at the rim, where they are 0 or nearly so. These are the valleys
// inside, along the line on which all parts are equal.
std::vector<Position> diagonal_valleys(const ProblemClass& problems, Margins& margins, Exit exit) {
  constexpr double spacing = 0.125;
  std::vector<Position> valleys;
  for (const double share : shares_for(problems)) {
    const auto at = [&](int index) {
      Position position(problems.dimensions + 1, spacing * index);
      position.back() = share;
      return position;
    };
    const auto margin = [&](int index) { return margins.margin(at(index), exit); };
    for (int index = -24; index <= 32; ++index) {
      if (margin(index) < std::min(margin(index - 1), margin(index + 1)) - 1e-12)
        valleys.push_back(at(index));
    }
  }
  return valleys;
}

// The positions at which some leading parts have the `first` value, and the rest the `second`.
void add_two_valued(std::vector<Position>& lattice, int parts, double first, double second) {
  for (int count = 1; count <= (first == second ? 1 : parts - 1); ++count) {
    Position& position = lattice.emplace_back(parts + 1, second);
    std::fill_n(position.begin(), count, first);
  }
}

}  // namespace

ModeSearch::ModeSearch(const ProblemClass& problems) : problems_(problems) {
  constexpr int random_count = 500;
  std::vector<double> powers = {vanishing_power, lowest_power, -2, 3, 4, highest_power};
  for (int thirds = -4; thirds <= 6; ++thirds) powers.push_back(thirds / 3.0);
  std::vector<Position> of_parts;
  for (const double first : powers) {
    for (const double second : powers) add_two_valued(of_parts, problems.dimensions, first, second);
  }
  Noise noise;
  for (int count = 0; count < random_count; ++count) {
    for (double& power : of_parts.emplace_back(problems.dimensions + 1))
      power = noise.between(-2, 4);
  }
  for (Position& position : of_parts) {
    for (const double share : shares_for(problems)) {
      position.back() = share;
      lattice_.push_back(position);
    }
  }
}

std::optional<TestMode> ModeSearch::growing_mode(const TestedStep& step) {
  constexpr std::ptrdiff_t descents = 4;
  constexpr std::size_t remembered = 4;
  Margins margins(step, problems_.has_mixed_terms);
  for (const Exit exit : {Exit::Elsewhere, Exit::ThroughOne}) {
    std::vector<std::pair<double, const Position*>> ranked;
    ranked.reserve(lattice_.size());
    for (const Position& position : lattice_)
      ranked.emplace_back(margins.margin(position, exit), &position);
    std::ranges::partial_sort(ranked, ranked.begin() + descents);
    std::vector<Position> starts = found_;
    std::ranges::copy(diagonal_valleys(problems_, margins, exit), std::back_inserter(starts));
    for (const auto& [margin, position] : std::span(ranked).first(descents))
      starts.push_back(*position);
    for (Position& position : starts) {
      if (descend(position, margins, exit) >= -tolerance) continue;
      found_.insert(found_.begin(), position);
      found_.resize(std::min(found_.size(), remembered));
      return margins.mode_at(position);
    }
  }
  return std::nullopt;
}

}  // namespace pdec::check
