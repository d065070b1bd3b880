// An operator's matrix over the unknowns, and what it would cost to factor it.
#pragma once

#include <span>
#include <vector>

#include "runtime/rows.h"

namespace pdec::runtime {

// Compressed rows.
struct SparseMatrix {
  std::vector<int> starts = {0};
  std::vector<int> columns;
  std::vector<double> values;

  int size() const { return static_cast<int>(starts.size()) - 1; }
  std::span<double> row(int index) {
    return std::span(values).subspan(starts[index], starts[index + 1] - starts[index]);
  }
  double diagonal(int row) const;

  template <typename Visit>
  void for_each_entry(const Visit& visit) const {
    for (int row = 0; row < size(); ++row) {
      for (int index = starts[row]; index < starts[row + 1]; ++index) {
        visit(row, columns[index], values[index]);
      }
    }
  }
};

// At the current time. `site` is where a matrix that is too large is reported.
SparseMatrix assemble(const Storage& storage, const Weights& matrix, int site,
                      std::uint32_t transformed = 0);

struct FactorCost {
  double work = 0;  // roughly, in multiply-adds
  int coupled_axes = 0;
};

// From the shape of the grid alone, so that the choice of a solver does not depend on the machine.
FactorCost factor_cost(const Storage& storage, const Weights& matrix,
                       std::uint32_t transformed = 0);

}  // namespace pdec::runtime
