// The rows of a matrix that stands inside a spectral derivative, as c*d(u, x) does in
// d(c*d(u, x), x). The derivative's rows are combinations of these.
#pragma once

#include <vector>

#include "runtime/rows.h"

namespace pdec::runtime {

class InnerRows {
 public:
  InnerRows(const Storage& storage, const Weights& matrix);

  // Replaces the entries from `first` on, each a weight on a point's row, by the sum of those rows.
  void combine(std::vector<Entry>& entries, std::size_t first);

  const Rows& rows() const { return rows_; }

 private:
  Rows rows_;
  std::vector<Range> places_;  // of each point's row among the entries
  std::vector<Entry> entries_;
  std::vector<double> sums_;  // by column; zero between calls
};

}  // namespace pdec::runtime
