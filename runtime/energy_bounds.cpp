#include "runtime/energy_bounds.h"

#include <algorithm>

#include "runtime/least_passing.h"
#include "runtime/linear_solver.h"
#include "runtime/local_energy.h"

namespace pdec::runtime {
namespace {

// In multiply-adds: for all the factorizations that sharpen a bound, or find one at all, and for a
// single solve.
constexpr double budget_to_sharpen = 2e8;
constexpr double budget_to_find = 4e9;
constexpr double budget_to_solve = 2e10;
constexpr int tests_in_a_search = 40;

// The matrix of the quadratic form of `factor` times an operator.
SparseMatrix energy_matrix(const Storage& storage, const Weights& matrix, int site, double factor,
                           std::span<const double> inner_product) {
  SparseMatrix weighted = assemble(storage, matrix, site);
  for (int row = 0; row < weighted.size(); ++row) {
    for (double& value : weighted.row(row)) value *= factor * inner_product[row];
  }
  return symmetric_part(weighted);
}

std::vector<double> row_sizes(const Weights& matrix) {
  std::vector<double> sizes;
  matrix.for_each([&](const Point& /*point*/, std::span<const double> weights) {
    const std::size_t first = sizes.size();
    sizes.resize(first + matrix.field_count);
    for (std::size_t term = 0; term < weights.size(); ++term) {
      sizes[first + matrix.terms[term].row] += std::abs(weights[term]);
    }
  });
  return sizes;
}

// A bound of the sum of excess*u^2. If R couples only negatively, then R >= diag(R p / p) for any
// positive p, however roughly that solves R p = 1.
double bound_of_excess(std::span<const double> excess, const SparseMatrix& r, std::vector<double> p,
                       bool can_factor) {
  const auto solver = can_factor ? factor(r) : prepare_krylov(r);
  if (!solver || !solver->solve(p)) return HUGE_VAL;
  std::vector<double> image(p.size());
  bool couples_negatively = true;
  r.for_each_entry([&](int row, int column, double value) {
    image[row] += value * p[column] - 1e-14 * std::abs(value * p[column]);
    couples_negatively = couples_negatively && (row == column || value < 0);
  });
  double bound = couples_negatively ? 0 : HUGE_VAL;
  for (std::size_t row = 0; row < p.size(); ++row) {
    if (!(p[row] > 0 && image[row] > 0)) return HUGE_VAL;
    bound = std::max(bound, excess[row] * p[row] / image[row]);
  }
  return bound;
}

// Any larger bound must hold too, so R itself must be non-negative.
double bound_by_factoring(const SparseMatrix& a, const SparseMatrix& r, double known) {
  const auto is_non_negative = [&](double of_r, double of_a, double share) {
    std::vector<double> slack(a.size());
    for (int row = 0; row < a.size(); ++row) {
      slack[row] = share * diagonal_size(of_a * a.diagonal(row), r.diagonal(row), of_r);
    }
    return is_positive_definite(combination(of_r, r, of_a, a), slack);
  };
  if (!is_non_negative(1, 0, rounding_slack)) return HUGE_VAL;
  double low = known;
  for (int row = 0; row < a.size(); ++row) {
    if (r.diagonal(row) > 0) low = std::max(low, a.diagonal(row) / r.diagonal(row));
  }
  if (!std::isfinite(low)) return HUGE_VAL;
  const double least = least_passing(
      low, [&](double bound, double slack) { return is_non_negative(bound, -1, slack); });
  // The slack counts for more on a smooth vector, whose energy is small.
  return least == known ? known : least + 2e-8 * (1 + std::abs(least));
}

}  // namespace

bool is_negligible(const Weights& matrix, const Weights& beside) {
  return std::ranges::equal(row_sizes(matrix), row_sizes(beside),
                            [](double own, double other) { return own <= 1e-14 * other; });
}

double raise_energy_bound(const Storage& storage, const EnergyPair& pair, double sign, double known,
                          std::int64_t calls) {
  if (is_negligible(pair.a, pair.r)) return std::max(known, 0.0);
  const std::vector<double>& inner_product = pair.inner_product;
  const auto energy = [&](const Weights& matrix, double factor) {
    return energy_matrix(storage, matrix, pair.site, factor, inner_product);
  };
  const FactorCost cost = std::ranges::max(
      {factor_cost(storage, pair.a), factor_cost(storage, pair.r)}, {}, &FactorCost::work);
  const double work = cost.work + 100 * static_cast<double>(inner_product.size());

  const LocalBound local = bound_locally(storage, pair, sign);
  double bound = local.bound;
  if (!local.excess.empty()) {
    const bool can_factor = cost.coupled_axes < 3 && work <= budget_to_solve;
    bound += bound_of_excess(local.excess, energy(pair.r, -1), inner_product, can_factor);
  }
  const double budget = bound < HUGE_VAL ? budget_to_sharpen : budget_to_find;
  const bool can_search = work * static_cast<double>(2 * calls + tests_in_a_search) <= budget;
  if (bound > known && !local.is_by_edges && can_search) {
    const SparseMatrix r = energy(pair.r, -1);
    bound = std::min(bound, bound_by_factoring(energy(pair.a, -sign), r, known));
  }
  return std::max(bound, known);
}

}  // namespace pdec::runtime
