// Each line solver against its definition, written out with dense matrices.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <Eigen/Dense>
#include <cmath>

#include "tests/property.h"
#include "tests/support.h"

namespace pdec {
namespace {

using test::between;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

// One step of backward Euler, with dt = 1, for u' = (2 + sin(x)) u'' + drift*u' - decay*u + cos(x)
// on nodes that lie 1 apart. The lower end is insulated and the upper one is zero, or it is a
// cycle.
struct Line {
  int unknowns = 0;
  bool is_cycle = false;
  double drift = 0;
  double decay = 0;
  int others_before = 0;  // the points of an axis that comes first, or 0 for none
  int others_after = 0;
  bool looks_nonlinear = false;
};

Matrix matrix_of(const Line& line) {
  const int n = line.unknowns;
  Matrix matrix = (1 + line.decay) * Matrix::Identity(n, n);
  for (int row = 0; row < n; ++row) {
    matrix(row, row) += 2 * (2 + std::sin(row));
    for (const int side : {-1, 1}) {
      const int column = line.is_cycle ? (row + side + n) % n : std::abs(row + side);
      if (column < n) matrix(row, column) -= 2 + std::sin(row) + side * line.drift / 2;
    }
  }
  return matrix;
}

Vector start_of(const Line& line) {
  return Vector::NullaryExpr(line.unknowns, [](Eigen::Index x) { return std::sin(3.0 * x + 1); });
}

Vector right_side_of(const Line& line) {
  return start_of(line) +
         Vector::NullaryExpr(line.unknowns, [](Eigen::Index x) { return std::cos(x); });
}

// `on_kept` stands in for the solve of the reduced system.
Vector reduced_solve(const Line& line, Vector side, int distance,
                     Vector (*on_kept)(const Matrix&, const Vector&)) {
  Matrix matrix = matrix_of(line);
  if (!line.is_cycle) {  // the end node has half a control volume
    matrix.row(0) /= 2;
    side(0) /= 2;
  }
  std::vector<int> kept;
  std::vector<int> inner;
  for (int row = 0; row < line.unknowns; ++row)
    ((row + 1) % distance == 0 ? kept : inner).push_back(row);
  const Matrix inverse = Matrix(matrix(inner, inner)).inverse();
  const Matrix to_kept = matrix(kept, inner) * inverse;
  const Vector z = on_kept(matrix(kept, kept) - to_kept * matrix(inner, kept),
                           side(kept) - to_kept * side(inner));
  Vector solution(line.unknowns);
  solution(kept) = z;
  solution(inner) = inverse * (side(inner) - matrix(inner, kept) * z);
  return solution;
}

Vector explicit_implicit(const Matrix& t, const Vector& b) {
  const Vector d = t.colwise().sum();
  const Vector scaled = b.cwiseQuotient(d);
  return scaled - (t * scaled - b).cwiseQuotient(d);
}

Vector incomplete(const Matrix& t, const Vector& b) { return b.cwiseQuotient(t.diagonal()); }

std::string program_of(const Line& line, const std::string& lines) {
  const auto other = [](const char* name, int points) {
    return points == 0 ? "" : fmt::format("axis {} in [0, 1] cells {}\n", name, points);
  };
  return fmt::format(
      "param zero = 0\n{0}axis x in [0, {1}] nodes {2}\n{3}time t in [0, 1] steps 1\nfield u\n"
      "equation d(u, t) = (2 + sin(x){4})*d(u, x, x) + {5}*d(u, x) - {6}*u + cos(x)\n"
      "initial u = sin(3*x + 1)\n{7}solve backward_euler() with lines = {8}\n",
      other("before", line.others_before), line.unknowns,
      line.is_cycle ? fmt::format("{} periodic", line.unknowns) : fmt::to_string(line.unknowns + 1),
      other("after", line.others_after), line.looks_nonlinear ? " + zero*u" : "", line.drift,
      line.decay, line.is_cycle ? "" : "boundary x = min: d(u, x) = 0\nboundary x = max: u = 0\n",
      lines);
}

void check(const Line& line, const std::string& lines, const Vector& wanted) {
  const std::string text = program_of(line, lines);
  RC_LOG() << text;
  const Compilation compiled = test::compile_text(text);
  RC_ASSERT(compiled.plan.warnings.empty() && compiled.plan.services.empty());
  Simulation simulation = test::start(compiled, 1 << between(1, 3), between(1, 3));
  simulation.run_to_end();
  const std::vector<double> computed = simulation.solver().unknowns();
  const int stride = std::max(1, line.others_after);
  RC_ASSERT(std::ssize(computed) == std::max(1, line.others_before) * line.unknowns * stride);
  for (std::size_t point = 0; point < computed.size(); ++point) {
    const double own = wanted(static_cast<int>(point) / stride % line.unknowns);
    RC_ASSERT(std::abs(computed[point] - own) <= 1e-10 * wanted.lpNorm<Eigen::Infinity>());
  }
}

Line random_line() {
  return {.unknowns = between(2, 36),
          .is_cycle = between(0, 1) == 0,
          .drift = between(-10, 10) / 10.0,
          .decay = between(0, 3) * 1.0,
          .others_before = between(0, 1) * between(1, 19),
          .others_after = between(0, 1) * between(1, 19),
          .looks_nonlinear = between(0, 2) == 0};
}

Vector exact_solution(const Line& line) {
  return matrix_of(line).partialPivLu().solve(right_side_of(line));
}

TEST(LineSolvers, CyclicReductionIsExact) {
  const auto property = [] {
    const Line line = random_line();
    check(line, "cyclic_reduction", exact_solution(line));
  };
  test::check_property(property, 1, 16);
}

TEST(LineSolvers, APartitionIsExactWithAnyNumberOfBlocks) {
  const auto property = [] {
    const Line line = random_line();
    check(line, fmt::format("partition({})", between(1, 12)), exact_solution(line));
  };
  test::check_property(property, 2, 16);
}

TEST(LineSolvers, ExplicitImplicitLumpsTheReducedSystemByColumns) {
  const auto property = [] {
    const Line line = random_line();
    const int distance = between(1, 14);
    const Vector start = start_of(line);
    const Vector residual = right_side_of(line) - matrix_of(line) * start;
    check(line, fmt::format("explicit_implicit(every = {})", distance),
          start + reduced_solve(line, residual, distance, explicit_implicit));
  };
  test::check_property(property, 3, 20);
}

TEST(LineSolvers, IncompleteReductionKeepsTheReducedDiagonal) {
  const auto property = [] {
    const Line line = random_line();
    const int k = between(0, 4);
    check(line, fmt::format("incomplete_reduction({})", k),
          reduced_solve(line, right_side_of(line), 1 << k, incomplete));
  };
  test::check_property(property, 4, 16);
}

// A drift of 5 or more costs some rows their dominance, and the line is then not folded.
TEST(LineSolvers, ASingleLongLineIsExactFoldedOrNot) {
  const auto property = [] {
    const Line line{.unknowns = between(250, 420),
                    .is_cycle = between(0, 1) == 0,
                    .drift = between(0, 6) * 1.0};
    check(line, "exact", exact_solution(line));
  };
  test::check_property(property, 5, 16);
}

// The two algorithms round differently, which shows which one ran.
TEST(LineSolvers, OnlyALongDominantLineIsFolded) {
  const auto solution = [](const Line& line, int width) {
    Simulation simulation = test::start(test::compile_text(program_of(line, "exact")), width);
    simulation.run_to_end();
    return simulation.solver().unknowns();
  };
  const auto depends_on_blocks = [&](const Line& line) {
    return solution(line, 4) != solution(line, 8);
  };
  EXPECT_TRUE(depends_on_blocks({.unknowns = 600}));
  EXPECT_FALSE(depends_on_blocks({.unknowns = 60}));
  EXPECT_FALSE(depends_on_blocks({.unknowns = 600, .drift = 6}));
}

}  // namespace
}  // namespace pdec
