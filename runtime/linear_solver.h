// Solves with a sparse matrix, through Eigen, whose headers stay behind this one.
#pragma once

#include <memory>
#include <span>

#include "runtime/sparse_matrix.h"

namespace pdec::runtime {

class LinearSolver {
 public:
  virtual ~LinearSolver() = default;

  // In place. It returns false, and leaves `values` as they are, if it does not converge.
  virtual bool solve(std::span<double> values) = 0;
};

// Cholesky's method where the matrix is symmetric and positive definite, and otherwise LU with
// pivoting. Null if it is singular.
std::unique_ptr<LinearSolver> factor(const SparseMatrix& matrix);

// Null unless the matrix is triangular, as `lower` and `upper` are on a periodic axis, and has no
// zero on its diagonal. The matrix must outlive the solver.
std::unique_ptr<LinearSolver> try_substitution(const SparseMatrix& matrix);

// Conjugate gradients where it is symmetric, and otherwise BiCGSTAB, both with an incomplete
// factorization. The matrix must outlive the solver.
std::unique_ptr<LinearSolver> prepare_krylov(const SparseMatrix& matrix);

// a*x + b*y, and (x + its transpose)/2.
SparseMatrix combination(double a, const SparseMatrix& x, double b, const SparseMatrix& y);
SparseMatrix symmetric_part(const SparseMatrix& x);
SparseMatrix transposed(const SparseMatrix& x);

// Of a symmetric matrix, with `slack` added to its diagonal.
bool is_positive_definite(const SparseMatrix& matrix, std::span<const double> slack);

}  // namespace pdec::runtime
