#include "compiler/check/witness/equation_growth.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "compiler/check/grid/facts.h"
#include "compiler/check/noise.h"
#include "compiler/check/step/dense.h"
#include "runtime/linear_solver.h"

namespace pdec::check {
namespace {

using Vector = std::vector<double>;
using Product = std::function<Vector(const Vector&)>;

constexpr double largest_basis = 100;

double dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double normalize(Vector& vector) {
  const double length = std::sqrt(dot(vector, vector));
  for (double& value : vector) value /= length;
  return length;
}

// Makes it orthogonal to a unit vector, and returns how much of that it held.
double remove_share(Vector& vector, const Vector& unit) {
  const double share = dot(vector, unit);
  for (std::size_t row = 0; row < vector.size(); ++row) vector[row] -= share * unit[row];
  return share;
}

// Arnoldi's method. On a small grid these are all the eigenvalues that `start` has a share in.
std::vector<Complex> ritz_values(const Product& product, Vector start) {
  const auto size = static_cast<double>(start.size());
  const auto most = static_cast<int>(std::min(size, std::clamp(3e6 / size, 4.0, largest_basis)));
  normalize(start);
  std::vector<Vector> basis = {std::move(start)};
  Dense projected(most + 1);
  int count = 0;
  for (bool is_complete = false; count < most && !is_complete; ++count) {
    Vector image = product(basis.back());
    const double length = std::sqrt(dot(image, image));
    for (int pass = 0; pass < 2; ++pass) {  // rounding leaves too much after one
      for (int index = 0; index <= count; ++index)
        projected(index, count) += remove_share(image, basis[index]);
    }
    const double rest = normalize(image);
    projected(count + 1, count) = rest;
    is_complete = !(rest > 1e-13 * length);
    basis.push_back(std::move(image));
  }
  Dense square(count);
  for (int row = 0; row < count; ++row) std::copy_n(&projected(row, 0), count, &square(row, 0));
  return square.eigenvalues();
}

// Noise has a share in all modes, which a small grid's basis then finds. On a large one, the smooth
// modes are those most likely to grow.
Vector general_start(int size) {
  Vector start(size, 1);
  Noise noise;
  if (size <= largest_basis) std::ranges::generate(start, [&] { return noise.between(-1, 1); });
  return start;
}

// What damping adds to the rate where it has the wrong sign.
double excitation(Facts& facts) {
  if (!facts.subject().has(damping_operator)) return 0;
  const double strength = std::max(0.0, -facts.form({damping_operator}).low);
  return strength > 0 && facts.subject().has(mass_operator) ? HUGE_VAL : strength;
}

}  // namespace

double growth_bound(Operators& whole, double time) {
  const Subject& subject = whole.subject();
  if (!whole.is_exact()) return HUGE_VAL;
  Facts facts(whole, whole.inner_product(), {time});
  const bool is_plain = subject.system.time_order == 1 && !subject.has(mass_operator);
  const double by_rows =
      is_plain ? std::max(0.0, -facts.rows(facts.whole()).least_margin) : HUGE_VAL;
  if (by_rows == 0) return 0;
  const FormFacts& form = facts.form(facts.whole());
  const double by_energy = std::max(0.0, -form.low);
  if (is_plain) return std::min(by_rows, by_energy);
  if (subject.has(mass_operator)) {
    const FormFacts& mass = facts.form({mass_operator});
    if (by_energy > 0 || !mass.is_self_adjoint() || !mass.is_nonnegative()) return HUGE_VAL;
  }
  if (subject.system.time_order == 1) return 0;
  return form.is_self_adjoint() ? std::sqrt(by_energy) + excitation(facts) : HUGE_VAL;
}

double growth_estimate(Operators& whole, double time, std::span<const double> mode) {
  const Subject& subject = whole.subject();
  const std::optional<GridOperator> a = whole.matrix(subject.system.summands(whole_operator), time);
  if (!a || !whole.is_exact()) return HUGE_VAL;
  std::unique_ptr<runtime::LinearSolver> mass;
  if (subject.has(mass_operator)) {
    const std::optional<GridOperator> matrix = whole.matrix({mass_operator}, time);
    if (matrix) mass = runtime::factor(matrix->assembled());
    if (!mass) return HUGE_VAL;
  }
  const runtime::SparseMatrix matrix = a->assembled();
  const Product product = [&](const Vector& values) {
    Vector result(values.size());
    matrix.for_each_entry(
        [&](int row, int column, double entry) { result[row] -= entry * values[column]; });
    if (mass) mass->solve(result);
    return result;
  };
  double rate = 0;
  for (Vector start :
       {Vector(mode.begin(), mode.begin() + matrix.size()), general_start(matrix.size())}) {
    for (const Complex value : ritz_values(product, std::move(start))) {
      const double own = (subject.system.time_order == 2 ? std::sqrt(value) : value).real();
      rate = std::isnan(own) ? HUGE_VAL : std::max(rate, own);
    }
  }
  Facts facts(whole, whole.inner_product(), {time});
  return rate + excitation(facts);
}

}  // namespace pdec::check
