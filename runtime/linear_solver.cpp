#include "runtime/linear_solver.h"

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCholesky>
#include <Eigen/SparseLU>

namespace pdec::runtime {
namespace {

using ByRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;
using ByColumns = Eigen::SparseMatrix<double>;
using Vector = Eigen::VectorXd;

Eigen::Map<const ByRows> view(const SparseMatrix& matrix) {
  return {matrix.size(),        matrix.size(),         std::ssize(matrix.values),
          matrix.starts.data(), matrix.columns.data(), matrix.values.data()};
}

Eigen::Map<Vector> view(std::span<double> values) { return {values.data(), std::ssize(values)}; }

SparseMatrix plain(ByRows matrix) {
  matrix.makeCompressed();
  return {{matrix.outerIndexPtr(), matrix.outerIndexPtr() + matrix.rows() + 1},
          {matrix.innerIndexPtr(), matrix.innerIndexPtr() + matrix.nonZeros()},
          {matrix.valuePtr(), matrix.valuePtr() + matrix.nonZeros()}};
}

// To rounding, and with a positive diagonal.
bool may_be_positive_definite(const SparseMatrix& matrix) {
  const auto entries = view(matrix);
  for (int row = 0; row < matrix.size(); ++row) {
    if (!(entries.coeff(row, row) > 0)) return false;
    for (int index = matrix.starts[row]; index < matrix.starts[row + 1]; ++index) {
      const double value = matrix.values[index];
      const double mirrored = entries.coeff(matrix.columns[index], row);
      if (std::abs(value - mirrored) > 1e-12 * std::abs(value)) return false;
    }
  }
  return true;
}

template <Eigen::UpLoType half>
class Substitution : public LinearSolver {
 public:
  explicit Substitution(const SparseMatrix& matrix) : matrix_(view(matrix)) {}

  bool solve(std::span<double> values) override {
    Eigen::Map<Vector> vector = view(values);
    matrix_.triangularView<half>().solveInPlace(vector);
    return true;
  }

 private:
  Eigen::Map<const ByRows> matrix_;
};

// ---- Factorizations

class Cholesky : public LinearSolver {
 public:
  explicit Cholesky(const ByColumns& matrix) : factors_(matrix) {}
  bool succeeded() const { return factors_.info() == Eigen::Success; }

  bool solve(std::span<double> values) override {
    solution_ = factors_.solve(view(values));
    view(values) = solution_;
    return true;
  }

 private:
  Eigen::SimplicialLLT<ByColumns> factors_;
  Vector solution_;
};

// A stencil's pattern is symmetric, or nearly. Ordering rows and columns alike, and keeping to the
// diagonal while it is large enough, uses that symmetry to limit the fill.
class Lu : public LinearSolver {
 public:
  explicit Lu(const ByRows& matrix) {
    scales_ = (matrix.cwiseAbs() * Vector::Ones(matrix.cols())).cwiseInverse();
    ByColumns scaled = scales_.asDiagonal() * matrix;
    choose_order(scaled);
    scaled = ByColumns(order_.inverse() * scaled) * order_;
    factors_.isSymmetric(true);
    factors_.setPivotThreshold(least_pivot);
    factors_.compute(scaled);
  }

  bool succeeded() const { return scales_.allFinite() && factors_.info() == Eigen::Success; }

  bool solve(std::span<double> values) override {
    view(values).array() *= scales_.array();
    right_side_ = order_.inverse() * view(values);
    solution_ = factors_.solve(right_side_);
    view(values) = order_ * solution_;
    return true;
  }

 private:
  static constexpr double least_pivot = 0.01;

  // Where the diagonal is weak throughout, as in a stiff system of fields, rows will be swapped.
  // Only an order of the columns limits the fill then.
  void choose_order(const ByColumns& scaled) {
    const auto weak = (scaled.diagonal().cwiseAbs().array() < least_pivot).count();
    if (10 * weak > scaled.rows()) {
      Eigen::COLAMDOrdering<int>()(scaled, order_);
      order_ = order_.inverse().eval();
      return;
    }
    ByColumns identity(scaled.rows(), scaled.cols());
    identity.setIdentity();
    Eigen::AMDOrdering<int>()(ByColumns(scaled.cwiseAbs() + identity), order_);
  }

  Vector scales_;
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> order_;
  Eigen::SparseLU<ByColumns, Eigen::NaturalOrdering<int>> factors_;
  Vector right_side_;
  Vector solution_;
};

// ---- Krylov methods

// (D + L) D^-1 (D + U), with D such that its diagonal is the matrix's. On a star stencil this is
// the incomplete factorization without fill. Unlike Eigen's own, it keeps the grid's order.
class DiagonalIlu {
 public:
  template <typename Matrix>
  DiagonalIlu& compute(const Matrix& matrix) {
    factors_ = matrix;
    pivots_ = factors_.diagonal();
    for (int row = 0; row < factors_.rows(); ++row) {
      double pivot = pivots_[row];
      for (ByRows::InnerIterator entry(factors_, row); entry && entry.col() < row; ++entry) {
        pivot -= entry.value() * factors_.coeff(entry.col(), row) / pivots_[entry.col()];
      }
      if (pivot * pivots_[row] > 0) pivots_[row] = pivot;
      if (pivots_[row] == 0) pivots_[row] = 1;
    }
    factors_ = ByRows(pivots_.cwiseInverse().asDiagonal() * factors_);
    return *this;
  }

  Vector solve(const Vector& residual) const {
    Vector result = residual.cwiseQuotient(pivots_);
    factors_.triangularView<Eigen::UnitLower>().solveInPlace(result);
    factors_.triangularView<Eigen::UnitUpper>().solveInPlace(result);
    return result;
  }

  static Eigen::ComputationInfo info() { return Eigen::Success; }

 private:
  ByRows factors_;
  Vector pivots_;
};

template <typename Method>
class Krylov : public LinearSolver {
 public:
  explicit Krylov(const SparseMatrix& matrix) : matrix_(view(matrix)) {
    method_.setTolerance(1e-13);
    method_.setMaxIterations(500 + static_cast<int>(10 * std::sqrt(matrix.size())));
    method_.compute(matrix_);
  }

  // The method's own residual is a recurrence, which can drift from the true one.
  bool solve(std::span<double> values) override {
    const Vector right_side = view(values);
    const Vector solution = method_.solve(right_side);
    const double scale = (matrix_.cwiseAbs() * solution.cwiseAbs()).norm() + right_side.norm();
    if (!((matrix_ * solution - right_side).norm() <= 1e-12 * scale)) return false;
    view(values) = solution;
    return true;
  }

 private:
  Eigen::Map<const ByRows> matrix_;
  Method method_;
};

}  // namespace

std::unique_ptr<LinearSolver> factor(const SparseMatrix& matrix) {
  if (may_be_positive_definite(matrix)) {
    auto cholesky = std::make_unique<Cholesky>(view(matrix));
    if (cholesky->succeeded()) return cholesky;
  }
  auto lu = std::make_unique<Lu>(view(matrix));
  return lu->succeeded() ? std::move(lu) : nullptr;
}

std::unique_ptr<LinearSolver> try_substitution(const SparseMatrix& matrix) {
  bool is_lower = true;
  bool is_upper = true;
  int diagonal_entries = 0;
  matrix.for_each_entry([&](int row, int column, double /*value*/) {
    is_lower = is_lower && column <= row;
    is_upper = is_upper && column >= row;
    diagonal_entries += row == column ? 1 : 0;
  });
  if (diagonal_entries < matrix.size()) return nullptr;
  if (is_lower) return std::make_unique<Substitution<Eigen::Lower>>(matrix);
  return is_upper ? std::make_unique<Substitution<Eigen::Upper>>(matrix) : nullptr;
}

std::unique_ptr<LinearSolver> prepare_krylov(const SparseMatrix& matrix) {
  using Symmetric = Eigen::ConjugateGradient<ByRows, Eigen::Lower | Eigen::Upper, DiagonalIlu>;
  if (may_be_positive_definite(matrix)) return std::make_unique<Krylov<Symmetric>>(matrix);
  return std::make_unique<Krylov<Eigen::BiCGSTAB<ByRows, DiagonalIlu>>>(matrix);
}

SparseMatrix combination(double a, const SparseMatrix& x, double b, const SparseMatrix& y) {
  return plain(a * view(x) + b * view(y));
}

SparseMatrix transposed(const SparseMatrix& x) { return plain(view(x).transpose()); }

SparseMatrix symmetric_part(const SparseMatrix& x) {
  return combination(0.5, x, 0.5, transposed(x));
}

bool is_positive_definite(const SparseMatrix& matrix, std::span<const double> slack) {
  ByColumns diagonal(matrix.size(), matrix.size());
  diagonal.setIdentity();
  std::ranges::copy(slack, diagonal.valuePtr());
  return Cholesky(ByColumns(view(matrix)) + diagonal).succeeded();
}

}  // namespace pdec::runtime
