#include "compiler/check/step/dense.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <cmath>

namespace pdec::check {
namespace {

using Matrix = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::Map<const Matrix> view(const Dense& matrix) {
  return {&matrix(0, 0), matrix.size(), matrix.size()};
}

Eigen::Map<Matrix> writable(Dense& matrix) { return {&matrix(0, 0), matrix.size(), matrix.size()}; }

}  // namespace

Dense::Dense(int size, Complex diagonal)
    : size_(size), entries_(static_cast<std::size_t>(size) * size) {
  for (int index = 0; index < size; ++index) (*this)(index, index) = diagonal;
}

double Dense::norm() const {
  if (!view(*this).allFinite()) return HUGE_VAL;
  return view(*this).cwiseAbs2().cwiseSqrt().rowwise().sum().maxCoeff();
}

std::vector<Complex> Dense::eigenvalues() const {
  std::vector<Complex> values(size_, NAN);
  if (!std::isfinite(norm())) return values;
  const Eigen::ComplexSchur<Eigen::MatrixXcd> schur(view(*this), false);
  if (schur.info() != Eigen::Success) return values;
  for (int index = 0; index < size_; ++index) values[index] = schur.matrixT()(index, index);
  return values;
}

Dense Dense::of_blocks(const Dense& a, const Dense& b, const Dense& c, const Dense& d) {
  Dense whole(2 * a.size());
  writable(whole) << view(a), view(b), view(c), view(d);
  return whole;
}

Dense& Dense::operator+=(const Dense& other) {
  writable(*this) += view(other);
  return *this;
}

Dense operator*(Complex factor, Dense matrix) {
  writable(matrix) *= factor;
  return matrix;
}

Dense operator*(const Dense& a, const Dense& b) {
  Dense product(a.size());
  writable(product) = view(a).lazyProduct(view(b));
  return product;
}

Powers powers_of(const std::vector<double>& columns, int size, double bound) {
  constexpr int most_squarings = 38;  // with more, rounding errors would grow by themselves
  Eigen::MatrixXd power = Eigen::Map<const Eigen::MatrixXd>(columns.data(), size, size);
  Powers powers;
  for (int count = 0; count < most_squarings; ++count) {
    const double norm = power.allFinite() ? power.cwiseAbs().rowwise().sum().maxCoeff() : HUGE_VAL;
    powers = {std::max(powers.largest_norm, norm), norm < 0.5};
    if (powers.do_vanish || norm > bound) break;
    // Subnormal numbers would slow the product a hundredfold.
    power = power.unaryExpr([](double entry) { return std::abs(entry) < 1e-100 ? 0 : entry; });
    power = power * power;
  }
  return powers;
}

Dense solved(const Dense& matrix, const Dense& known) {
  Dense result(matrix.size());
  writable(result) = view(matrix).partialPivLu().solve(view(known));
  return result;
}

}  // namespace pdec::check
