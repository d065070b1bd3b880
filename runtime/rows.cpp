#include "runtime/rows.h"

#include <algorithm>

#include "runtime/inner_rows.h"
#include "runtime/line_transform.h"

namespace pdec::runtime {
namespace {

void for_each_weights(const Storage& storage, int matrix, const WeightVisitor& visit) {
  const PdecMatrix& description = storage.descriptor().matrices[matrix];
  const PdecBox all = storage.all_unknowns();
  if (is_empty(all)) return;
  const int last = storage.axis_count() - 1;
  std::vector<double> weights(description.term_count);
  for_each_point(all, last, [&](Point point) {
    const PdecBox row = row_through(point, last, range_of(all, last));
    description.function(&storage.frame(), &row, nullptr);
    for (point[last] = row.begin[last]; point[last] < row.end[last]; ++point[last]) {
      for (std::size_t term = 0; term < weights.size(); ++term) {
        weights[term] = storage.array(description.terms[term].row_id)[point[last]];
      }
      visit(point, weights);
    }
  });
}

}  // namespace

Weights weights_of(const Storage& storage, int matrix) {
  const PdecMatrix& description = storage.descriptor().matrices[matrix];
  Weights weights{
      terms_of(description), description.field_count,
      [&storage, matrix](const WeightVisitor& visit) { for_each_weights(storage, matrix, visit); }};
  for (std::size_t term = 0; term < weights.terms.size(); ++term) {
    if (weights.terms[term].inner == PDEC_NONE) continue;
    weights.inner.resize(weights.terms.size());
    weights.inner[term] = weights_of(storage, weights.terms[term].inner);
  }
  return weights;
}

std::vector<bool> find_unknowns(const Storage& storage, int field) {
  std::vector<bool> are_unknown;
  const PdecBox own = storage.unknowns_of(storage.fields()[field]);
  if (const int activity = storage.descriptor().activity; activity != PDEC_NONE) {
    for_each_weights(storage, activity,
                     [&](const Point& /*point*/, std::span<const double> weights) {
                       are_unknown.push_back(weights[field] != 0);
                     });
  } else if (!is_empty(storage.all_unknowns())) {
    for_each_point(storage.all_unknowns(), storage.axis_count(),
                   [&](const Point& point) { are_unknown.push_back(contains(own, point)); });
  }
  return are_unknown;
}

std::vector<double> inner_product_weights(const Storage& storage, int matrix) {
  const PdecMatrix& description = storage.descriptor().matrices[matrix];
  std::vector<double> weights;
  const auto add_point = [&](const Point& point, std::span<const double> capacities) {
    for (const std::int32_t field : std::span(description.fields, description.field_count)) {
      double weight = capacities[field];
      for (int axis = 0; axis < storage.axis_count(); ++axis)
        weight *= storage.axes()[axis].volume(point[axis]);
      weights.push_back(weight);
    }
  };
  for_each_weights(storage, storage.descriptor().capacity, add_point);
  return weights;
}

Rows::Rows(const Storage& storage, const Weights& matrix, std::uint32_t transformed)
    : described_(matrix.terms), field_count_(matrix.field_count), numbering_(storage) {
  for (const PdecTerm& term : described_) {
    std::vector<Factor>& factors = terms_.emplace_back();
    for (int axis = 0; axis < storage.axis_count(); ++axis) {
      if (term.offset[axis] == 0 && term.order[axis] == 0) continue;
      factors.push_back(factor_of(storage, term, axis, has_axis(transformed, axis)));
    }
  }
  inner_.resize(described_.size());
  for (std::size_t term = 0; term < matrix.inner.size(); ++term) {
    if (!matrix.inner[term].terms.empty())
      inner_[term] = std::make_shared<InnerRows>(storage, matrix.inner[term]);
  }
}

Rows::Factor Rows::factor_of(const Storage& storage, const PdecTerm& term, int axis,
                             bool is_modal) {
  const Axis& along = storage.axes()[axis];
  Factor factor{.axis = axis, .offset = term.offset[axis], .is_periodic = along.is_periodic()};
  if (term.order[axis] == 0 && !is_modal) return factor;
  if (!is_modal) {
    factor.kind = Factor::Kind::Dense;
    factor.dense.emplace(along, term.order[axis], term.offset[axis], term.mask[axis]);
    return factor;
  }
  factor.kind = Factor::Kind::Modal;
  for (const Complex symbol : LineTransform(along).symbols(term.order[axis], term.offset[axis])) {
    factor.real.push_back(symbol.real());
    factor.imaginary.push_back(symbol.imag());
  }
  return factor;
}

void Rows::expand(std::span<const Factor> factors, const Point& point, Entry entry) {
  if (factors.empty()) return entries_.push_back(entry);
  const Factor& factor = factors.front();
  const std::int64_t extent = numbering_.extent(factor.axis);
  const std::int64_t row = point[factor.axis] - numbering_.box().begin[factor.axis];
  const auto add = [&](std::int64_t column, double value) {
    if (column < 0 || column >= extent) return;
    const std::int64_t moved =
        entry.column + (column - row) * numbering_.stride(factor.axis) * field_count();
    expand(factors.subspan(1), point, {moved, entry.value * value});
  };
  switch (factor.kind) {
    case Factor::Kind::Shift:
      return add(factor.is_periodic ? wrapped(row + factor.offset, extent) : row + factor.offset,
                 1);
    case Factor::Kind::Dense:
      for (std::int64_t column = 0; column < extent; ++column) {
        add(column, factor.dense->entry(row, column));
      }
      return;
    case Factor::Kind::Modal: break;
  }
  const std::int64_t mode = factor.is_periodic ? (row + 1) / 2 : row + 1;
  add(row, factor.real[mode]);
  if (factor.imaginary[mode] == 0) return;
  const int towards_partner = row % 2 == 1 ? 1 : -1;
  add(row + towards_partner, -towards_partner * factor.imaginary[mode]);
}

std::span<const Entry> Rows::entries(const Point& point, int field,
                                     std::span<const double> weights) {
  entries_.clear();
  const std::int64_t first = numbering_.number_of(point) * field_count();
  for (std::size_t term = 0; term < terms_.size(); ++term) {
    const PdecTerm& own = described_[term];
    if (own.row != field) continue;
    const std::size_t earlier = entries_.size();
    expand(terms_[term], point, {first + own.column, weights[term]});
    if (inner_[term]) inner_[term]->combine(entries_, earlier);
  }
  std::ranges::sort(entries_, {}, &Entry::column);
  std::size_t count = 0;
  for (const Entry entry : entries_) {
    if (count > 0 && entries_[count - 1].column == entry.column) {
      entries_[count - 1].value += entry.value;
    } else {
      entries_[count++] = entry;
    }
  }
  return std::span(entries_).first(count);
}

double Rows::diagonal(const Point& point, int field, std::span<const double> weights) {
  if (std::ranges::count(inner_, nullptr) < std::ssize(inner_)) {  // it takes the whole product
    const std::span<const Entry> row = entries(point, field, weights);
    const std::int64_t own = numbering_.number_of(point) * field_count() + field;
    const auto found = std::ranges::find(row, own, &Entry::column);
    return found == row.end() ? 0 : found->value;
  }
  double sum = 0;
  for (std::size_t term = 0; term < terms_.size(); ++term) {
    if (described_[term].row != field || described_[term].column != field) continue;
    double value = weights[term];
    for (const Factor& factor : terms_[term]) {
      const std::int64_t row = point[factor.axis] - numbering_.box().begin[factor.axis];
      if (factor.kind == Factor::Kind::Dense) {
        value *= factor.dense->entry(row, row);
      } else if (!factor.is_periodic || factor.offset % numbering_.extent(factor.axis) != 0) {
        value = 0;
      }
    }
    sum += value;
  }
  return sum;
}

double Rows::most_entries() const {
  double sum = 0;
  for (std::size_t term = 0; term < terms_.size(); ++term) {
    double count = inner_[term] ? inner_[term]->rows().most_entries() : 1;
    for (const Factor& factor : terms_[term]) {
      if (factor.kind == Factor::Kind::Modal) count *= 2;
      if (factor.kind == Factor::Kind::Dense) {
        count *= static_cast<double>(numbering_.extent(factor.axis));
      }
    }
    const auto all = static_cast<double>(numbering_.size() * field_count());
    sum += inner_[term] ? std::min(count, all) : count;
  }
  return sum;
}

std::int64_t Rows::reach(int axis) const {
  std::int64_t most = 0;
  for (const std::vector<Factor>& factors : terms_) {
    for (const Factor& factor : factors) {
      if (factor.axis != axis || factor.kind == Factor::Kind::Modal) continue;
      const bool is_dense = factor.kind == Factor::Kind::Dense;
      most = std::max<std::int64_t>(most,
                                    is_dense ? numbering_.extent(axis) : std::abs(factor.offset));
    }
  }
  for (const std::shared_ptr<InnerRows>& inner : inner_) {
    if (inner) most = std::max(most, inner->rows().reach(axis));
  }
  return most;
}

}  // namespace pdec::runtime
