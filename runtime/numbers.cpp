#include "runtime/numbers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/energy_bounds.h"
#include "runtime/failure.h"
#include "runtime/linear_solver.h"

namespace pdec::runtime {
namespace {

// A rank's slab, and the whole grid: see Storage::outline. Without a cut they are the same.
struct Grids {
  Storage& own;
  Storage& whole;
};

double plain_size(const PdecNumber& number, const Grids& grids) {
  const Weights matrix = weights_of(grids.own, number.matrix);
  Rows rows(grids.whole, matrix);
  double most = 0;
  const auto inspect = [&](const Point& point, std::span<const double> weights) {
    for (int field = 0; field < rows.field_count(); ++field) {
      double size = 0;
      if (number.kind == PDEC_NORM) {
        for (const Entry& entry : rows.entries(point, field, weights))
          size += std::abs(entry.value);
      } else {
        size = std::abs(rows.diagonal(point, field, weights));
      }
      most = std::max(most, size);
    }
  };
  matrix.for_each(inspect);
  return grids.own.ranks().largest(most);
}

// M^-1 F is dense, and each of its rows costs a solve.
double size_through_mass(const PdecNumber& number, const Storage& storage) {
  constexpr std::int64_t most_unknowns = 20'000;
  if (Numbering(storage).size() * storage.descriptor().field_count > most_unknowns) {
    throw Failure(Failure::Kind::BadProgram, number.site,
                  fmt::format("norm and maxdiag of M^-1 F are measured on at most {} unknowns",
                              most_unknowns),
                  "give the scheme's parameter as a number");
  }
  const SparseMatrix f = assemble(storage, weights_of(storage, number.matrix), number.site);
  if (f.size() == 0) return 0;
  const auto mass =
      factor(transposed(assemble(storage, weights_of(storage, number.relative_to), number.site)));
  if (!mass) throw Failure(Failure::Kind::RunFailed, number.site, "the mass operator is singular");
  std::vector<double> inverse_row(f.size());
  std::vector<double> product(f.size());
  double most = 0;
  for (int row = 0; row < f.size(); ++row) {
    std::ranges::fill(inverse_row, 0);
    std::ranges::fill(product, 0);
    inverse_row[row] = 1;
    mass->solve(inverse_row);
    f.for_each_entry([&](int middle, int column, double value) {
      product[column] += inverse_row[middle] * value;
    });
    double sum = 0;
    for (const double value : product) sum += std::abs(value);
    most = std::max(most, number.kind == PDEC_NORM ? sum : std::abs(product[row]));
  }
  return most;
}

// Where rounding alone would decide, the equation stays as it is written.
double sign_for_negative_diagonal(const PdecNumber& number, const Grids& grids) {
  const Weights matrix = weights_of(grids.own, number.matrix);
  Rows rows(grids.whole, matrix);
  double sum = 0;
  double scale = 0;
  matrix.for_each([&](const Point& point, std::span<const double> weights) {
    sum += rows.diagonal(point, 0, weights);
    for (const double weight : weights) scale += std::abs(weight);
  });
  return grids.own.ranks().sum(sum - 1e-13 * scale) > 0 ? -1 : 1;
}

// Sets the clock to each time level at which a gamma's matrices differ, for as long as `goes_on`
// returns true. That gets the number of the levels.
template <typename Visit>
void for_each_time(const PdecNumber& number, Storage& storage, const Timeline& timeline,
                   const Visit& goes_on) {
  const PdecDescriptor& descriptor = storage.descriptor();
  const auto varies = [&](int matrix) { return descriptor.matrices[matrix].varies_in_time != 0; };
  const bool changes = varies(number.matrix) || varies(number.relative_to);
  const std::int64_t levels = changes ? timeline.step_count() + 1 : 1;
  double& now = storage.scalar(descriptor.now_id);
  const double start = now;
  for (std::int64_t level = 1; goes_on(levels) && level < levels; ++level)
    now = timeline.time_at(static_cast<double>(level));
  now = start;
}

// A = R + A0, so gamma is 1 plus a bound of A0, and exactly 1 where A0 is zero.
double gamma(const PdecNumber& number, Storage& storage, const Timeline& timeline) {
  const double sign = number.kind == PDEC_GAMMA2 ? 1 : -1;
  EnergyPair pair{.a = weights_of(storage, number.matrix),
                  .r = weights_of(storage, number.relative_to),
                  .site = number.site};
  if (number.slope_form != PDEC_NONE) pair.slope_form = weights_of(storage, number.slope_form);
  double bound = -HUGE_VAL;
  for_each_time(number, storage, timeline, [&](std::int64_t levels) {
    pair.inner_product = inner_product_weights(storage, number.matrix);
    bound = raise_energy_bound(storage, pair, sign, bound, levels);
    return bound < HUGE_VAL;
  });
  if (std::isfinite(bound)) return 1 + sign * bound;
  throw Failure(Failure::Kind::BadProgram, number.site,
                fmt::format("this scheme needs {}, but no bound of the equation's operator by its "
                            "implicit parts was found",
                            sign > 0 ? "gamma2" : "gamma1"),
                "give 'sigma' yourself. A bound needs parts that diffuse along every axis along "
                "which the equation does, and on a large grid a single field and no spectral or "
                "wide stencil");
}

// A bound takes several grids' worth of memory. On a large grid that is cut, only the exact value 1
// is found, for which each rank looks at its slab.
double gamma(const PdecNumber& number, const Grids& grids, const Timeline& timeline) {
  if (!grids.own.is_cut() || Numbering(grids.whole).size() <= most_gathered_unknowns)
    return gamma(number, grids.whole, timeline);
  bool has_rest = false;
  for_each_time(number, grids.own, timeline, [&](std::int64_t /*levels*/) {
    has_rest = !is_negligible(weights_of(grids.own, number.matrix),
                              weights_of(grids.own, number.relative_to));
    return !has_rest;
  });
  if (!grids.own.ranks().any(has_rest)) return 1;
  throw Failure(
      Failure::Kind::BadProgram, number.site,
      fmt::format("this scheme needs {}, which several ranks find only on at most {} "
                  "unknowns, or if F[0] is zero",
                  number.kind == PDEC_GAMMA2 ? "gamma2" : "gamma1", most_gathered_unknowns),
      "give 'sigma' yourself: 'pdec check' reports the gammas of a coarser grid");
}

// In multiply-adds for each point. A spectral derivative combines the rows of a whole line.
double work_of_rows(const Weights& matrix, const Numbering& numbering) {
  double sum = 0;
  for (std::size_t term = 0; term < matrix.terms.size(); ++term) {
    double work = matrix.inner.empty() ? 0 : work_of_rows(matrix.inner[term], numbering);
    for (int axis = 0; axis < PDEC_MAX_AXES; ++axis) {
      if (matrix.terms[term].order[axis] != 0)
        work = std::max(work, 1.0) * static_cast<double>(numbering.extent(axis));
    }
    sum += work;
  }
  return sum;
}

void check_work(const PdecNumber& number, const Storage& whole) {
  constexpr double most_work = 1e10;
  const Numbering numbering(whole);
  for (const int id : {number.matrix, number.relative_to}) {
    if (id == PDEC_NONE) continue;
    const Weights matrix = weights_of(whole, id);
    if (matrix.inner.empty()) continue;
    const double work = work_of_rows(matrix, numbering) * static_cast<double>(numbering.size());
    if (work <= most_work) continue;
    throw Failure(
        Failure::Kind::BadProgram, number.site,
        fmt::format("this scheme needs the rows of nested spectral derivatives, which take "
                    "{:.2g} operations on this grid, and may take at most {:g}",
                    work, most_work),
        "give the scheme's parameters as numbers");
  }
}

double measure(const PdecNumber& number, Storage& storage, const Timeline& timeline) {
  const std::unique_ptr<Storage> outline = storage.is_cut() ? storage.outline() : nullptr;
  const Grids grids{storage, outline ? *outline : storage};
  check_work(number, grids.whole);
  switch (static_cast<PdecNumberKind>(number.kind)) {
    case PDEC_SIGN: return sign_for_negative_diagonal(number, grids);
    case PDEC_GAMMA1:
    case PDEC_GAMMA2: return gamma(number, grids, timeline);
    case PDEC_NORM:
    case PDEC_MAX_DIAGONAL: break;
  }
  return number.relative_to == PDEC_NONE ? plain_size(number, grids)
                                         : size_through_mass(number, grids.whole);
}

}  // namespace

void measure_numbers(Storage& storage, const Timeline& timeline) {
  const PdecDescriptor& descriptor = storage.descriptor();
  for (const PdecNumber& number : std::span(descriptor.numbers, descriptor.number_count)) {
    storage.scalar(number.result_id) = measure(number, storage, timeline);
  }
}

}  // namespace pdec::runtime
