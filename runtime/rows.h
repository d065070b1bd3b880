// The rows of an operator, from the kernel that writes out its weights or from any other source.
// Sparse solves, `norm` and the energy bounds all read these.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "runtime/dense_line.h"
#include "runtime/numbering.h"

namespace pdec::runtime {

inline std::span<const PdecTerm> terms_of(const PdecMatrix& matrix) {
  return {matrix.terms, static_cast<std::size_t>(matrix.term_count)};
}

using WeightVisitor = std::function<void(const Point&, std::span<const double> weights)>;

// A matrix as a weight for each of its terms at each unknown.
struct Weights {
  std::span<const PdecTerm> terms;
  int field_count = 1;
  std::function<void(const WeightVisitor&)> for_each;  // visits the unknowns in turn
  std::vector<Weights> inner;  // none, or for each term its inner matrix, which may have no terms
};

// Of one of the descriptor's matrices, at the time at which they are visited.
Weights weights_of(const Storage& storage, int matrix);

// For each stored point, in the order of a Numbering: whether the field is an unknown there.
std::vector<bool> find_unknowns(const Storage& storage, int field);

// The weight of each of a matrix's unknowns in the inner product: its control volume times its
// capacity.
std::vector<double> inner_product_weights(const Storage& storage, int matrix);

struct Entry {
  std::int64_t column;
  double value;
};

class InnerRows;

// Turns weights into the entries of a matrix over the unknowns. Those of one point, one for each of
// the matrix's fields, have consecutive numbers.
class Rows {
 public:
  // Along the `transformed` axes, rows and columns stand for a LineTransform's real modes.
  Rows(const Storage& storage, const Weights& matrix, std::uint32_t transformed = 0);

  int field_count() const { return field_count_; }

  // By ascending column, each once. They last until the next call.
  std::span<const Entry> entries(const Point& point, int field, std::span<const double> weights);
  double diagonal(const Point& point, int field, std::span<const double> weights);

  double most_entries() const;  // in the rows of a point
  // How many points apart two coupled ones can be along an axis.
  std::int64_t reach(int axis) const;

 private:
  // What a term does along one axis, if anything.
  struct Factor {
    enum class Kind { Shift, Dense, Modal };

    int axis = 0;
    Kind kind = Kind::Shift;
    int offset = 0;
    bool is_periodic = false;
    std::optional<DenseLine> dense;
    std::vector<double> real;  // Modal: the parts of each mode's symbol
    std::vector<double> imaginary;
  };

  static Factor factor_of(const Storage& storage, const PdecTerm& term, int axis, bool is_modal);
  void expand(std::span<const Factor> factors, const Point& point, Entry entry);

  std::span<const PdecTerm> described_;
  int field_count_;
  Numbering numbering_;
  std::vector<std::vector<Factor>> terms_;
  std::vector<std::shared_ptr<InnerRows>> inner_;  // by term; mostly null
  std::vector<Entry> entries_;
};

}  // namespace pdec::runtime
