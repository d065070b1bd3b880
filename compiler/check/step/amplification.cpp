#include "compiler/check/step/amplification.h"

#include <algorithm>
#include <cmath>

namespace pdec::check {
namespace {

// Of x^2 - sum*x + product, the larger first.
std::vector<Complex> roots(Complex sum, Complex product) {
  const Complex spread = std::sqrt(sum * sum - 4.0 * product);
  const Complex larger =
      (std::real(std::conj(sum) * spread) >= 0 ? sum + spread : sum - spread) / 2.0;
  return {larger, larger == 0.0 ? 0.0 : product / larger};
}

double highest_real_part(const std::vector<Complex>& values) {
  double highest = -HUGE_VAL;
  for (const Complex value : values) {
    highest = std::isnan(value.real()) ? HUGE_VAL : std::max(highest, value.real());
  }
  return highest;
}

}  // namespace

Symbols::Symbols(int part_count, int field_count)
    : part_count_(part_count),
      field_count_(field_count),
      entries_(index_of(part_count + 1, 0, 0)) {}

Dense Symbols::matrix(int op) const {
  Dense result(field_count_);
  std::copy_n(&entries_[index_of(op, 0, 0)], field_count_ * field_count_, &result(0, 0));
  return result;
}

Dense Symbols::whole() const {
  Dense sum = matrix(0);
  for (int part = 1; part <= part_count_; ++part) sum += matrix(part);
  return sum;
}

double Symbols::growth(int time_order) const {
  if (time_order == 0) return 0;
  if (field_count_ == 1) {
    Complex a = 0;
    for (int part = 0; part <= part_count_; ++part) a += scalar(part) / scalar(mass_operator);
    if (time_order == 1) return -a.real();
    return highest_real_part(roots(-scalar(damping_operator) / scalar(mass_operator), a));
  }
  const Dense f = solved(matrix(mass_operator), -1.0 * whole());
  if (time_order == 1) return highest_real_part(f.eigenvalues());
  const double frequency = std::sqrt(f.norm()) + 1e-100;  // it balances the blocks
  const Dense friction = solved(matrix(mass_operator), -1.0 * matrix(damping_operator));
  const Dense first_order = Dense::of_blocks(Dense(field_count_), Dense(field_count_, frequency),
                                             1 / frequency * f, friction);
  return highest_real_part(first_order.eigenvalues());
}

Dense amplification_matrix(const NumericStep& step, const Symbols& symbols) {
  std::vector<Factors<Dense>> stages;
  put_through(
      step, [&](int op) { return symbols.matrix(op); }, Dense(symbols.field_count(), 1), stages);
  const Factors<Dense>& next = stages[step.next];
  const Factors<Dense>& next_prev = stages[step.next_prev];
  if (!step.has_prev()) return next.of_u;
  return Dense::of_blocks(next.of_u, next.of_prev, next_prev.of_u, next_prev.of_prev);
}

std::vector<Complex> amplification_factors(const NumericStep& step, const Symbols& symbols) {
  if (symbols.field_count() > 1) return amplification_matrix(step, symbols).eigenvalues();
  std::vector<Factors<Complex>> stages;
  put_through(step, [&](int op) { return symbols.scalar(op); }, Complex(1), stages);
  const Factors<Complex>& next = stages[step.next];
  const Factors<Complex>& next_prev = stages[step.next_prev];
  if (next.of_prev == 0.0 && next_prev.of_prev == 0.0) return {next.of_u};
  return roots(next.of_u + next_prev.of_prev,
               next.of_u * next_prev.of_prev - next.of_prev * next_prev.of_u);
}

double growth_per_step(const NumericStep& step, const Symbols& symbols) {
  double largest_square = 0;
  for (const Complex factor : amplification_factors(step, symbols)) {
    const double square = factor.real() * factor.real() + factor.imag() * factor.imag();
    largest_square = std::isnan(square) ? HUGE_VAL : std::max(largest_square, square);
  }
  return std::log(largest_square) / (2 * step.length);
}

}  // namespace pdec::check
