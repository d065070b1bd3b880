#include "runtime/numbers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/energy_bounds.h"
#include "runtime/failure.h"
#include "runtime/linear_solver.h"

namespace pdec::runtime {
namespace {

double plain_size(const PdecNumber& number, const Storage& storage) {
  const Weights matrix = weights_of(storage, number.matrix);
  Rows rows(storage, matrix);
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
  return most;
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
double sign_for_negative_diagonal(const PdecNumber& number, const Storage& storage) {
  const Weights matrix = weights_of(storage, number.matrix);
  const Rows rows(storage, matrix);
  double sum = 0;
  double scale = 0;
  matrix.for_each([&](const Point& point, std::span<const double> weights) {
    sum += rows.diagonal(point, 0, weights);
    for (const double weight : weights) scale += std::abs(weight);
  });
  return sum > 1e-13 * scale ? -1 : 1;
}

// A = R + A0, so gamma is 1 plus a bound of A0, and exactly 1 where A0 is zero.
double gamma(const PdecNumber& number, Storage& storage, const Timeline& timeline) {
  const PdecDescriptor& descriptor = storage.descriptor();
  const auto varies = [&](int matrix) { return descriptor.matrices[matrix].varies_in_time != 0; };
  const bool changes = varies(number.matrix) || varies(number.relative_to);
  const std::int64_t levels = changes ? timeline.step_count() + 1 : 1;
  const double sign = number.kind == PDEC_GAMMA2 ? 1 : -1;
  EnergyPair pair{.a = weights_of(storage, number.matrix),
                  .r = weights_of(storage, number.relative_to),
                  .site = number.site};
  if (number.slope_form != PDEC_NONE) pair.slope_form = weights_of(storage, number.slope_form);
  double& now = storage.scalar(descriptor.now_id);
  const double start = now;
  double bound = -HUGE_VAL;
  for (std::int64_t level = 0; level < levels && bound < HUGE_VAL; ++level) {
    if (level > 0) now = timeline.time_at(static_cast<double>(level));
    pair.inner_product = inner_product_weights(storage, number.matrix);
    bound = raise_energy_bound(storage, pair, sign, bound, levels);
  }
  now = start;
  if (std::isfinite(bound)) return 1 + sign * bound;
  throw Failure(Failure::Kind::BadProgram, number.site,
                fmt::format("this scheme needs {}, but no bound of the equation's operator by its "
                            "implicit parts was found",
                            sign > 0 ? "gamma2" : "gamma1"),
                "give 'sigma' yourself. A bound needs parts that diffuse along every axis along "
                "which the equation does, and on a large grid a single field and no spectral or "
                "wide stencil");
}

double measure(const PdecNumber& number, Storage& storage, const Timeline& timeline) {
  switch (static_cast<PdecNumberKind>(number.kind)) {
    case PDEC_SIGN: return sign_for_negative_diagonal(number, storage);
    case PDEC_GAMMA1:
    case PDEC_GAMMA2: return gamma(number, storage, timeline);
    case PDEC_NORM:
    case PDEC_MAX_DIAGONAL: break;
  }
  return number.relative_to == PDEC_NONE ? plain_size(number, storage)
                                         : size_through_mass(number, storage);
}

}  // namespace

void measure_numbers(Storage& storage, const Timeline& timeline) {
  const PdecDescriptor& descriptor = storage.descriptor();
  for (const PdecNumber& number : std::span(descriptor.numbers, descriptor.number_count)) {
    storage.scalar(number.result_id) = measure(number, storage, timeline);
  }
}

}  // namespace pdec::runtime
