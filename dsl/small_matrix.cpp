#include "dsl/small_matrix.h"

#include <cmath>

namespace pdec {
namespace {

using Row = std::vector<Expr>;

void swap_if_larger(Row& pivot_row, Row& row, int column) {
  const Expr is_larger =
      less(call(Function::Abs, pivot_row[column]), call(Function::Abs, row[column]));
  for (std::size_t index = column; index < row.size(); ++index) {
    const Expr old = pivot_row[index];
    pivot_row[index] = choose(is_larger, row[index], old);
    row[index] = choose(is_larger, old, row[index]);
  }
}

void clear_column(std::vector<Row>& rows, int column, double least_pivot) {
  Row& pivot_row = rows[column];
  for (std::size_t row = column + 1; row < rows.size(); ++row) {
    if (!rows[row][column].is_number(0)) swap_if_larger(pivot_row, rows[row], column);
  }
  Expr reciprocal = 1 / pivot_row[column];
  if (least_pivot > 0) {
    const Expr is_regular = less(least_pivot, call(Function::Abs, pivot_row[column]));
    reciprocal = choose(is_regular, reciprocal, HUGE_VAL);
  }
  for (Expr& entry : pivot_row) entry *= reciprocal;
  for (Row& row : rows) {
    if (&row == &pivot_row) continue;
    for (std::size_t index = column + 1; index < row.size(); ++index) {
      row[index] = row[index] - row[column] * pivot_row[index];
    }
  }
}

}  // namespace

SmallMatrix SmallMatrix::diagonal(int size, Expr value) {
  SmallMatrix matrix(size, size);
  for (int index = 0; index < size; ++index) matrix(index, index) = value;
  return matrix;
}

SmallMatrix SmallMatrix::map(const std::function<Expr(Expr)>& change) const {
  SmallMatrix changed = *this;
  for (Expr& entry : changed.entries_) entry = change(entry);
  return changed;
}

SmallMatrix operator+(SmallMatrix a, const SmallMatrix& b) {
  for (int row = 0; row < a.rows(); ++row) {
    for (int column = 0; column < a.columns(); ++column) a(row, column) += b(row, column);
  }
  return a;
}

SmallMatrix operator-(const SmallMatrix& a) {
  return a.map([](Expr entry) { return -entry; });
}

SmallMatrix operator-(const SmallMatrix& a, const SmallMatrix& b) { return a + -b; }

SmallMatrix operator*(Expr factor, const SmallMatrix& a) {
  return a.map([&](Expr entry) { return entry.is_number(0) ? entry : factor * entry; });
}

SmallMatrix operator*(const SmallMatrix& a, const SmallMatrix& b) {
  SmallMatrix product(a.rows(), b.columns());
  for (int row = 0; row < a.rows(); ++row) {
    for (int column = 0; column < b.columns(); ++column) {
      for (int middle = 0; middle < a.columns(); ++middle) {
        if (a(row, middle).is_number(0) || b(middle, column).is_number(0)) continue;
        product(row, column) += a(row, middle) * b(middle, column);
      }
    }
  }
  return product;
}

SmallMatrix solve(const SmallMatrix& a, const SmallMatrix& b, double least_pivot) {
  const int size = a.rows();
  std::vector<Row> rows(size);
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < size; ++column) rows[row].push_back(a(row, column));
    for (int column = 0; column < b.columns(); ++column) rows[row].push_back(b(row, column));
  }
  for (int column = 0; column < size; ++column) clear_column(rows, column, least_pivot);
  SmallMatrix x(size, b.columns());
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < b.columns(); ++column) x(row, column) = rows[row][size + column];
  }
  return x;
}

// For two rows, Cramer's rule is as accurate as pivoting, and has one division on its path.
SmallMatrix inverse(const SmallMatrix& a) {
  if (a.rows() != 2) return solve(a, SmallMatrix::diagonal(a.rows(), 1));
  const Expr reciprocal = 1 / (a(0, 0) * a(1, 1) - a(0, 1) * a(1, 0));
  SmallMatrix adjugate(2, 2);
  adjugate(0, 0) = a(1, 1);
  adjugate(0, 1) = -a(0, 1);
  adjugate(1, 0) = -a(1, 0);
  adjugate(1, 1) = a(0, 0);
  return reciprocal * adjugate;
}

}  // namespace pdec
