// Generated sweeps against dense matrices that are assembled here, from the language's formulas.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <Eigen/LU>
#include <cmath>
#include <numeric>

#include "tests/property.h"
#include "tests/support.h"

namespace pdec {
namespace {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

constexpr double dt = 0.01;
constexpr double drift = 0.7;
constexpr double film = 1.5;
constexpr int steps = 3;

enum class End { Value, Slope, Robin, Free };

struct RandomAxis {
  int points = 3;
  bool has_cells = false;
  bool is_periodic = false;
  PerSide<End> ends;

  bool is_fixed(Side side) const { return !is_periodic && !has_cells && ends[side] == End::Value; }
  int first() const { return is_fixed(Side::Lower) ? 1 : 0; }
  int unknowns() const { return points - first() - (is_fixed(Side::Upper) ? 1 : 0); }
  double h() const { return 1.0 / (has_cells || is_periodic ? points : points - 1); }
  double position(int unknown) const { return (first() + unknown + (has_cells ? 0.5 : 0)) * h(); }
};

// What the diffusivity depends on decides how the factors are stored.
enum class Diffusivity { Constant, OfFirstAxis, OfLastAxis, OfAllAxes };

struct Problem {
  std::vector<RandomAxis> axes;
  Diffusivity diffusivity = Diffusivity::Constant;

  double weight_of(std::size_t axis) const {
    const bool counts = diffusivity == Diffusivity::OfAllAxes ||
                        (diffusivity == Diffusivity::OfFirstAxis && axis == 0) ||
                        (diffusivity == Diffusivity::OfLastAxis && axis + 1 == axes.size());
    return counts ? 1.0 + static_cast<double>(axis) : 0;
  }

  int size() const {
    return std::accumulate(axes.begin(), axes.end(), 1, [](int count, const RandomAxis& axis) {
      return count * axis.unknowns();
    });
  }
};

// ---- The problem as a program

std::string condition_text(End end) {
  switch (end) {
    case End::Value: return "u = 0";
    case End::Slope: return "d(u, normal) = 0";
    case End::Robin: return fmt::format("d(u, normal) = -{}*u", film);
    case End::Free: break;
  }
  return "free";
}

std::string program_text(const Problem& problem) {
  std::string axes;
  std::string boundaries;
  std::string phase = "0";
  std::string start = "1";
  std::string terms = "0";
  for (std::size_t index = 0; index < problem.axes.size(); ++index) {
    const RandomAxis& axis = problem.axes[index];
    axes += fmt::format("axis x{} in [0, 1] {} {} {}\n", index, axis.has_cells ? "cells" : "nodes",
                        axis.points, axis.is_periodic ? "periodic" : "");
    phase += fmt::format(" + {}*x{}", problem.weight_of(index), index);
    start += fmt::format(" + {}*x{}", 37 + 11 * index, index);
    terms += fmt::format(" + c*d(u, x{0}, x{0}) + {1}*d(u, x{0})", index, drift);
    for (const Side side : both_sides) {
      if (axis.is_periodic) continue;
      boundaries += fmt::format("boundary x{} = {}: {}\n", index, end_name(side),
                                condition_text(axis.ends[side]));
    }
  }
  return fmt::format(
      "{}time t in [0, {}] steps {}\nfield u\nlet c = 2 + sin({})\nequation d(u, t) = {}\n"
      "initial u = sin({})\n{}solve douglas(theta = 1)\n",
      axes, steps * dt, steps, phase, terms, start, boundaries);
}

// ---- The problem as matrices

// What lies beyond the outermost unknown, as weights of that and the next one.
std::pair<double, double> beyond(const RandomAxis& axis, Side side) {
  const double loss = film * axis.h();
  switch (axis.ends[side]) {
    case End::Value: return {axis.has_cells ? -1 : 0, 0};
    case End::Slope: return axis.has_cells ? std::pair(1.0, 0.0) : std::pair(0.0, 1.0);
    case End::Robin:
      return axis.has_cells ? std::pair((2 - loss) / (2 + loss), 0.0) : std::pair(-2 * loss, 1.0);
    case End::Free: break;
  }
  return {2, -1};
}

// The weights of an axis's unknowns in the neighbour of one of them.
Vector neighbour(const RandomAxis& axis, int unknown, Side side) {
  const int count = axis.unknowns();
  const int target = unknown + outward(side);
  if (axis.is_periodic || (target >= 0 && target < count))
    return Vector::Unit(count, (target + count) % count);
  const auto [near, far] = beyond(axis, side);
  Vector weights = near * Vector::Unit(count, unknown);
  if (far != 0) weights[unknown - outward(side)] += far;
  return weights;
}

int stride_of(const Problem& problem, std::size_t axis) {
  int stride = 1;
  for (std::size_t later = axis + 1; later < problem.axes.size(); ++later)
    stride *= problem.axes[later].unknowns();
  return stride;
}

int index_along(const Problem& problem, std::size_t axis, int point) {
  return point / stride_of(problem, axis) % problem.axes[axis].unknowns();
}

// The sum over the axes of weight(axis) times the point's coordinate.
double phase_at(const Problem& problem, int point, const auto& weight) {
  double phase = 0;
  for (std::size_t axis = 0; axis < problem.axes.size(); ++axis) {
    phase += weight(axis) * problem.axes[axis].position(index_along(problem, axis, point));
  }
  return phase;
}

Matrix part_along(const Problem& problem, std::size_t along) {
  const RandomAxis& axis = problem.axes[along];
  const double h = axis.h();
  Matrix part = Matrix::Zero(problem.size(), problem.size());
  for (int point = 0; point < problem.size(); ++point) {
    const double c =
        2 + std::sin(phase_at(problem, point, [&](std::size_t a) { return problem.weight_of(a); }));
    const int index = index_along(problem, along, point);
    const Vector below = neighbour(axis, index, Side::Lower);
    const Vector above = neighbour(axis, index, Side::Upper);
    const Vector row = c * (below - 2 * Vector::Unit(axis.unknowns(), index) + above) / (h * h) +
                       drift * (above - below) / (2 * h);
    for (int other = 0; other < axis.unknowns(); ++other) {
      part(point, point + (other - index) * stride_of(problem, along)) = row[other];
    }
  }
  return part;
}

Vector dense_solution(const Problem& problem) {
  const int size = problem.size();
  Vector u(size);
  for (int point = 0; point < size; ++point) {
    u[point] =
        std::sin(1 + phase_at(problem, point, [](std::size_t axis) { return 37.0 + 11.0 * axis; }));
  }
  Matrix whole = Matrix::Zero(size, size);
  std::vector<Eigen::PartialPivLU<Matrix>> factors;
  for (std::size_t axis = 0; axis < problem.axes.size(); ++axis) {
    const Matrix part = part_along(problem, axis);
    whole += part;
    factors.emplace_back(Matrix::Identity(size, size) - dt * part);
  }
  for (int step = 0; step < steps; ++step) {
    Vector change = dt * whole * u;
    for (const auto& factor : factors) change = factor.solve(change).eval();
    u += change;
  }
  return u;
}

// ---- Random problems

using test::between;

Problem random_problem() {
  constexpr int most_points = 240;
  Problem problem{.axes = std::vector<RandomAxis>(between(1, 4)),
                  .diffusivity = static_cast<Diffusivity>(between(0, 3))};
  const int count = static_cast<int>(problem.axes.size());
  int room = most_points / static_cast<int>(std::pow(3, count));
  for (int turn = 0, first = between(0, count - 1); turn < count; ++turn) {
    RandomAxis& axis = problem.axes[(first + turn) % count];
    axis.points = between(3, std::min(40, 3 * room + 2));
    room = std::max(1, 3 * room / axis.points);
    axis.has_cells = between(0, 1) == 1;
    axis.is_periodic = between(0, 3) == 0;
    axis.ends = {static_cast<End>(between(0, 3)), static_cast<End>(between(0, 3))};
  }
  return problem;
}

void check_one_problem() {
  const Problem problem = random_problem();
  const int width = 1 << between(1, 3);
  const int threads = between(1, 3);
  const std::string text = program_text(problem);
  RC_LOG() << text << "width " << width << ", " << threads << " threads\n";

  Simulation simulation = test::start(test::compile_text(text), width, threads);
  simulation.run_to_end();
  const std::vector<double> computed = simulation.solver().unknowns();
  const Vector wanted = dense_solution(problem);
  RC_ASSERT(std::ssize(computed) == wanted.size());
  const double error =
      (Vector::Map(computed.data(), wanted.size()) - wanted).lpNorm<Eigen::Infinity>();
  RC_ASSERT(error < 1e-10);
}

class Sweeps : public testing::TestWithParam<int> {};

TEST_P(Sweeps, AgreeWithADenseSolve) { test::check_property(&check_one_problem, GetParam(), 40); }

INSTANTIATE_TEST_SUITE_P(Seeds, Sweeps, testing::Values(1, 2, 3));

}  // namespace
}  // namespace pdec
