// Dense matrices of expressions, as small as the number of fields, written out entry by entry.
#pragma once

#include <vector>

#include "dsl/expr.h"

namespace pdec {

class SmallMatrix {
 public:
  SmallMatrix() = default;
  SmallMatrix(int rows, int columns) : columns_(columns), entries_(rows * columns) {}
  explicit SmallMatrix(std::vector<Expr> column) : columns_(1), entries_(std::move(column)) {}
  static SmallMatrix diagonal(int size, Expr value);

  int rows() const { return columns_ == 0 ? 0 : static_cast<int>(entries_.size()) / columns_; }
  int columns() const { return columns_; }
  Expr& operator()(int row, int column = 0) { return entries_[row * columns_ + column]; }
  Expr operator()(int row, int column = 0) const { return entries_[row * columns_ + column]; }
  const std::vector<Expr>& entries() const { return entries_; }  // row by row

  SmallMatrix map(const std::function<Expr(Expr)>& change) const;
  bool operator==(const SmallMatrix&) const = default;

 private:
  int columns_ = 0;
  std::vector<Expr> entries_;
};

SmallMatrix operator+(SmallMatrix a, const SmallMatrix& b);
SmallMatrix operator-(const SmallMatrix& a);
SmallMatrix operator-(const SmallMatrix& a, const SmallMatrix& b);
SmallMatrix operator*(Expr factor, const SmallMatrix& a);
SmallMatrix operator*(const SmallMatrix& a, const SmallMatrix& b);

// The x with a*x = b, by Gauss-Jordan elimination with partial pivoting. It is not finite where a
// pivot is no larger than `least_pivot`.
SmallMatrix solve(const SmallMatrix& a, const SmallMatrix& b, double least_pivot = 0);

// It is not finite where the matrix is singular.
SmallMatrix inverse(const SmallMatrix& a);

}  // namespace pdec
