// `boundaries = corrected` against Peaceman-Rachford as the lecture notes have it, in (1.37),
// (1.38) and (1.40), written out here with the boundary values stored.
#include <gtest/gtest.h>

#include <Eigen/LU>
#include <cmath>

#include "tests/support.h"

namespace pdec {
namespace {

using Matrix = Eigen::MatrixXd;

constexpr int nx = 8;
constexpr int ny = 7;
constexpr int steps = 4;
constexpr double dt = 0.05;

constexpr const char* program = R"(
    axis x in [0, 1] nodes 8
    axis y in [0, 1] nodes 7
    time t in [0, 0.2] steps 4
    field u
    equation d(u, t) = laplace(u)
    initial u = sin(2*x + 3*y)
    boundary u = sin(2*x + 3*y + 7*t)
    solve peaceman_rachford() with boundaries = corrected
)";

Matrix data(double time) {
  return Matrix::NullaryExpr(nx, ny, [&](Eigen::Index i, Eigen::Index j) {
    return std::sin(2.0 * i / (nx - 1) + 3.0 * j / (ny - 1) + 7 * time);
  });
}

// 1 + factor times the second difference. Its end rows keep their values.
Matrix line_operator(int points, double factor) {
  Matrix matrix = Matrix::Identity(points, points);
  const double weight = factor * (points - 1) * (points - 1);
  for (int i = 1; i + 1 < points; ++i) {
    matrix.block(i, i - 1, 1, 3) += weight * Eigen::RowVector3d(1, -2, 1);
  }
  return matrix;
}

Matrix step_of_the_notes(const Matrix& u, const Matrix& next_data) {
  const Matrix explicit_y = line_operator(ny, dt / 2).transpose();
  const Matrix implicit_y = line_operator(ny, -dt / 2).transpose();
  const Matrix half_step_data = (u * explicit_y + next_data * implicit_y) / 2;

  Matrix right_side = u * explicit_y;
  for (const int end : {0, nx - 1}) right_side.row(end) = half_step_data.row(end);
  const Matrix half = line_operator(nx, -dt / 2).inverse() * right_side;

  right_side = line_operator(nx, dt / 2) * half;
  for (const int end : {0, ny - 1}) right_side.col(end) = next_data.col(end);
  Matrix next = right_side * implicit_y.inverse();
  for (const int end : {0, nx - 1}) next.row(end) = next_data.row(end);
  return next;
}

TEST(CorrectedBoundaries, AreThoseOfTheLectureNotesForPeacemanRachford) {
  Matrix u = data(0);
  for (int step = 1; step <= steps; ++step) u = step_of_the_notes(u, data(step * dt));

  Simulation simulation = test::start(test::compile_text(program));
  simulation.run_to_end();
  const std::vector<double> computed = simulation.solver().unknowns();
  ASSERT_EQ(computed.size(), (nx - 2) * (ny - 2));
  const Matrix inside = Matrix::Map(computed.data(), ny - 2, nx - 2).transpose();
  EXPECT_LT((inside - u.block(1, 1, nx - 2, ny - 2)).lpNorm<Eigen::Infinity>(), 1e-13);
}

}  // namespace
}  // namespace pdec
