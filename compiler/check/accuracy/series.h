// Power series in one variable, with small matrices for coefficients. Powers may be negative.
#pragma once

#include <functional>
#include <map>

#include "compiler/check/step/dense.h"
#include "compiler/check/step/polynomial.h"

namespace pdec::check {

class Series {
 public:
  // Higher ones are dropped. It leaves room for a stage that is divided by dt^2.
  static constexpr int highest_power = 8;

  Series() = default;
  explicit Series(const Dense& constant) { add(0, constant); }

  const std::map<int, Dense>& terms() const { return terms_; }
  Dense coefficient(int power) const;
  bool is_zero() const { return terms_.empty(); }
  bool is_finite() const;
  void add(int power, const Dense& coefficient);

  Series stretched(double factor) const;  // with factor*x for x
  Series derivative() const;

  // The lowest power whose coefficient is above its tolerance, or else `last`.
  int first_power(const std::function<double(int)>& tolerance, int last) const;

  // The size of all matrices in a series.
  static constexpr int size = 3;

 private:
  std::map<int, Dense> terms_;
};

Series operator+(Series a, const Series& b);
Series operator-(Series a, const Series& b);
Series operator*(const Series& a, const Series& b);
Series operator*(const Polynomial& in_dt, const Series& series);

// The x for which matrix*x = known.
Series solved(const Series& matrix, Series known);

}  // namespace pdec::check
