#include "runtime/inner_rows.h"

#include <utility>

#include "runtime/memory.h"

namespace pdec::runtime {

InnerRows::InnerRows(const Storage& storage, const Weights& matrix) : rows_(storage, matrix) {
  const Numbering numbering(storage);
  check_memory(2 * sizeof(Entry) * rows_.most_entries() * static_cast<double>(numbering.size()),
               "the matrix inside a spectral derivative", PDEC_NONE);
  places_.resize(numbering.size());
  sums_.resize(numbering.size() * matrix.field_count);
  matrix.for_each([&](const Point& point, std::span<const double> weights) {
    const std::span<const Entry> row = rows_.entries(point, 0, weights);
    places_[numbering.number_of(point)] = {std::ssize(entries_),
                                           std::ssize(entries_) + std::ssize(row)};
    entries_.insert(entries_.end(), row.begin(), row.end());
  });
}

void InnerRows::combine(std::vector<Entry>& entries, std::size_t first) {
  std::vector<std::int64_t> columns;  // one whose sum has passed through zero is there twice
  for (const auto& [outer_column, weight] : std::span(entries).subspan(first)) {
    const Range place = places_[outer_column / rows_.field_count()];
    for (const auto& [column, value] : std::span(entries_).subspan(place.begin, place.size())) {
      if (weight * value == 0) continue;
      if (sums_[column] == 0) columns.push_back(column);
      sums_[column] += weight * value;
    }
  }
  entries.resize(first);
  for (const std::int64_t column : columns)
    entries.push_back({column, std::exchange(sums_[column], 0)});
}

}  // namespace pdec::runtime
