#include "compiler/check/accuracy/series.h"

#include <algorithm>
#include <cmath>

namespace pdec::check {

Dense Series::coefficient(int power) const {
  const auto found = terms_.find(power);
  return found == terms_.end() ? Dense(size) : found->second;
}

bool Series::is_finite() const {
  return std::ranges::all_of(terms_,
                             [](const auto& term) { return std::isfinite(term.second.norm()); });
}

void Series::add(int power, const Dense& coefficient) {
  if (power > highest_power) return;
  const auto [place, is_new] = terms_.try_emplace(power, coefficient);
  if (!is_new) place->second += coefficient;
}

Series Series::stretched(double factor) const {
  Series result;
  for (const auto& [power, coefficient] : terms_) {
    if (power == 0 || factor != 0) result.add(power, std::pow(factor, power) * coefficient);
  }
  return result;
}

Series Series::derivative() const {
  Series result;
  for (const auto& [power, coefficient] : terms_) {
    if (power != 0) result.add(power - 1, static_cast<double>(power) * coefficient);
  }
  return result;
}

int Series::first_power(const std::function<double(int)>& tolerance, int last) const {
  for (const auto& [power, coefficient] : terms_) {
    if (power < last && coefficient.norm() > tolerance(power)) return power;
  }
  return last;
}

Series operator+(Series a, const Series& b) {
  for (const auto& [power, coefficient] : b.terms()) a.add(power, coefficient);
  return a;
}

Series operator-(Series a, const Series& b) { return std::move(a) + Polynomial(-1) * b; }

Series operator*(const Series& a, const Series& b) {
  Series product;
  for (const auto& [left_power, left] : a.terms()) {
    for (const auto& [right_power, right] : b.terms()) {
      if (left_power + right_power <= Series::highest_power)
        product.add(left_power + right_power, left * right);
    }
  }
  return product;
}

Series operator*(const Polynomial& in_dt, const Series& series) {
  Series product;
  for (const auto& [word, factor] : in_dt.terms()) {
    for (const auto& [power, coefficient] : series.terms()) {
      product.add(word.power + power, factor * coefficient);
    }
  }
  return product;
}

// Long division.
Series solved(const Series& matrix, Series known) {
  if (known.is_zero()) return known;
  if (matrix.is_zero()) return Series(Dense(Series::size, NAN));
  const auto& [shift, leading] = *matrix.terms().begin();
  const Dense inverse = solved(leading, Dense(Series::size, 1));
  Series quotient;
  for (int power = known.terms().begin()->first;
       power <= Series::highest_power + std::min(0, shift); ++power) {
    const Dense term = inverse * known.coefficient(power);
    quotient.add(power - shift, term);
    for (const auto& [own_power, coefficient] : matrix.terms()) {
      if (own_power > shift) known.add(own_power + power - shift, -1.0 * (coefficient * term));
    }
  }
  return quotient;
}

}  // namespace pdec::check
