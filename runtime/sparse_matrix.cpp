#include "runtime/sparse_matrix.h"

#include <algorithm>
#include <climits>
#include <functional>

#include "runtime/failure.h"
#include "runtime/memory.h"

namespace pdec::runtime {

double SparseMatrix::diagonal(int row) const {
  const auto end = columns.begin() + starts[row + 1];
  const auto found = std::lower_bound(columns.begin() + starts[row], end, row);
  return found != end && *found == row ? values[found - columns.begin()] : 0;
}

SparseMatrix assemble(const Storage& storage, const Weights& matrix, int site,
                      std::uint32_t transformed) {
  Rows rows(storage, matrix, transformed);
  const double most = rows.most_entries() * static_cast<double>(Numbering(storage).size());
  // A solver holds a few copies.
  check_memory(4 * most * (sizeof(double) + sizeof(int)), "this matrix", site);
  if (most > INT_MAX / 2) {
    throw Failure(Failure::Kind::BadProgram, site, "this matrix has too many entries to be stored",
                  "a splitting scheme, such as douglas(), stores no matrix");
  }
  SparseMatrix result;
  result.columns.reserve(static_cast<std::size_t>(most));
  result.values.reserve(static_cast<std::size_t>(most));
  matrix.for_each([&](const Point& point, std::span<const double> weights) {
    for (int field = 0; field < rows.field_count(); ++field) {
      for (const auto& [column, value] : rows.entries(point, field, weights)) {
        if (value == 0) continue;
        result.columns.push_back(static_cast<int>(column));
        result.values.push_back(value);
      }
      result.starts.push_back(static_cast<int>(result.values.size()));
    }
  });
  return result;
}

// Nested dissection takes about 10 s^3 for a square block whose separator has s points (A. George,
// 1973), and a longer block is a row of square ones.
FactorCost factor_cost(const Storage& storage, const Weights& matrix, std::uint32_t transformed) {
  const Rows rows(storage, matrix, transformed);
  const Numbering numbering(storage);
  std::vector<double> lengths;  // in units of the stencil's reach
  double points = 1;
  for (int axis = 0; axis < storage.axis_count(); ++axis) {
    if (rows.reach(axis) == 0) continue;
    const auto extent = static_cast<double>(numbering.extent(axis));
    lengths.push_back(std::max(1.0, extent / static_cast<double>(rows.reach(axis))));
    points *= extent;
  }
  const auto coupled_axes = static_cast<int>(lengths.size());
  if (numbering.size() == 0) return {0, coupled_axes};
  lengths.insert(lengths.end(), {1, 1});
  std::ranges::sort(lengths, std::greater());
  const double separator = rows.field_count() * points / lengths[0];
  const double squares = lengths[0] / lengths[1] * static_cast<double>(numbering.size()) / points;
  return {std::min(10.0, lengths[1]) * squares * separator * separator * separator, coupled_axes};
}

}  // namespace pdec::runtime
