// Polynomials in operators that need not commute, and in powers of dt of either sign.
#pragma once

#include <compare>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "dsl/expr.h"

namespace pdec::check {

// A product of operators, each known by a number, and a power of dt.
struct Word {
  std::vector<int> letters;
  int power = 0;

  auto operator<=>(const Word&) const = default;
};

class Polynomial {
 public:
  Polynomial(double number = 0);  // implicit, so that formulas read as mathematics
  static Polynomial letter(int id);
  static Polynomial dt(int power = 1);
  // Nothing unless `e` is made of numbers and whole powers of dt.
  static std::optional<Polynomial> of(Expr e);

  const std::map<Word, double>& terms() const { return terms_; }
  std::vector<std::pair<Word, double>> terms_by_degree() const;  // as one would write them
  bool is_zero() const { return terms_.empty(); }
  double coefficient(const Word& word) const;
  std::vector<int> letters() const;  // each once

  // What cancels to rounding is gone.
  void add(const Word& word, double coefficient);

  Polynomial at_step(double dt) const;
  // Of one without letters.
  double value_at(double dt) const;
  Polynomial with(int letter, const Polynomial& value) const;
  // With the letters of each word in ascending order, as far as they commute.
  Polynomial ordered(const std::function<bool(int, int)>& commute) const;
  // Likewise, where the letters are numbers, and so all commute.
  Polynomial in_numbers() const;

  // The number, times a power of dt, whose product with `other` this is.
  std::optional<Polynomial> ratio_to(const Polynomial& other) const;

 private:
  std::map<Word, double> terms_;
};

Polynomial operator+(Polynomial a, const Polynomial& b);
Polynomial operator-(Polynomial a, const Polynomial& b);
Polynomial operator*(const Polynomial& a, const Polynomial& b);

}  // namespace pdec::check
