// Small square matrices of complex numbers, through Eigen, whose headers stay behind this one.
#pragma once

#include <complex>
#include <vector>

namespace pdec::check {

using Complex = std::complex<double>;

class Dense {
 public:
  explicit Dense(int size = 0, Complex diagonal = 0);

  int size() const { return size_; }
  Complex& operator()(int row, int column) { return entries_[row * size_ + column]; }
  const Complex& operator()(int row, int column) const { return entries_[row * size_ + column]; }

  // The largest absolute row sum; infinite if an entry is no number.
  double norm() const;
  // They are no numbers if an entry is none.
  std::vector<Complex> eigenvalues() const;

  // [a b; c d]
  static Dense of_blocks(const Dense& a, const Dense& b, const Dense& c, const Dense& d);

  Dense& operator+=(const Dense& other);

 private:
  int size_;
  std::vector<Complex> entries_;
};

Dense operator*(Complex factor, Dense matrix);
inline Dense operator+(Dense a, const Dense& b) { return a += b; }
inline Dense operator-(Dense a, const Dense& b) { return a += -1.0 * b; }
Dense operator*(const Dense& a, const Dense& b);

struct Powers {
  double largest_norm = 0;
  bool do_vanish = false;
};

// Squares a real matrix, given by its columns, until its norm is small or above `bound`. If neither
// happens, its spectral radius is 1 to rounding.
Powers powers_of(const std::vector<double>& columns, int size, double bound);

// The x for which matrix*x = known, for numbers as for matrices.
Dense solved(const Dense& matrix, const Dense& known);
inline Complex solved(Complex matrix, Complex known) { return known / matrix; }
inline long double solved(long double matrix, long double known) { return known / matrix; }

}  // namespace pdec::check
