// A matrix over the unknowns, as its bands. Boundary rows are rows like any other.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "compiler/check/grid/sampler.h"
#include "runtime/sparse_matrix.h"

namespace pdec::check {

// A term of a stencil with its weight at each point. It is 0 where the term reaches no unknown.
struct SampledTerm {
  FieldId row;
  Reach reach;
  Table weight;
};

using SampledTerms = std::vector<SampledTerm>;

// A coefficient that varies inside a spectral derivative is taken out of it, so that the result is
// only like the operator.
SampledTerms sample_terms(const Stencils& rows, double factor, Sampler& sample,
                          const Selection& selection);

// The factor by which a term's spectral derivatives multiply the finest wave.
double largest_derivative(const Reach& reach, const Selection& selection);

// The sum of the sizes of a row's weights, for each field.
PerField<Table> term_sizes(const SampledTerms& terms, int field_count, const Selection& selection);

struct Band {
  int row = 0;     // the field whose equation it is in
  int column = 0;  // and the field that it reads
  Offset offset{};

  bool is_diagonal() const { return row == column && offset == Offset{}; }
  auto operator<=>(const Band&) const = default;
};

class GridOperator {
 public:
  GridOperator(const Selection& selection, int field_count)
      : selection_(&selection), field_count_(field_count) {}

  // Nothing if spectral terms make it too dense to write out.
  static std::optional<GridOperator> of(const SampledTerms& terms, const Selection& selection,
                                        int field_count);

  // A multiple of the identity, of the same shape as another.
  static GridOperator scalar(double value, const GridOperator& like);

  const std::map<Band, Table>& bands() const { return bands_; }
  Table band(const Band& which) const;
  const Selection& selection() const { return *selection_; }
  int field_count() const { return field_count_; }

  void add(Band band, const Table& entries);
  GridOperator plus(double factor, const GridOperator& other) const;

  // Of the rows of one field.
  Table diagonal(int field) const { return band({field, field}); }
  Table row_sums(int field) const;
  Table row_sizes(int field) const;  // absolute sums

  // Whether each entry is only the rounding error of numbers of its row's size.
  bool is_rounding_error(const PerField<Table>& sizes) const;

  // These need a selection of all points.
  GridOperator adjoint(const PerField<Table>& inner_product) const;
  GridOperator times(const GridOperator& right) const;
  // In the order of a Numbering, with the fields of a point side by side.
  runtime::SparseMatrix assembled() const { return assembled(selection_->extents()); }
  // Along an axis that it neither couples nor varies on, one point may stand for all.
  runtime::SparseMatrix assembled(const Place& extents) const;

 private:
  const Selection* selection_;
  int field_count_;
  std::map<Band, Table> bands_;  // round a periodic axis, by the shortest way
};

// In the order of `assembled`.
std::vector<double> flattened(const PerField<Table>& tables, const Place& extents);

}  // namespace pdec::check
