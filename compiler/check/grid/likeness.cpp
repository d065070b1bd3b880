#include "compiler/check/grid/likeness.h"

#include <bit>
#include <map>

#include "runtime/axis.h"

namespace pdec::check {

// With many kinds it would save little, and cost a search for each place.
template <typename Key>
Likeness Likeness::by_key(std::int64_t extent, const Key& key) {
  constexpr std::size_t most_kinds = 24;
  constexpr std::int64_t shortest = 16;
  constexpr std::int64_t longest = 1 << 16;  // only a single axis is longer
  Likeness likeness(extent);
  if (extent < shortest || extent > longest) return likeness;
  std::map<decltype(key(0)), std::int64_t> known;
  Kinds kinds;
  for (std::int64_t place = 0; place < extent; ++place) {
    const auto [kind, is_new] = known.try_emplace(key(place), known.size());
    if (known.size() > most_kinds) return likeness;
    if (is_new) kinds.first_places.push_back(place);
    kinds.of_places.push_back(kind->second);
  }
  likeness.count_ = std::ssize(known);
  likeness.kinds_ = std::make_shared<const Kinds>(std::move(kinds));
  return likeness;
}

Likeness Likeness::of_values(std::span<const double> values) {
  return by_key(std::ssize(values),
                [&](std::int64_t place) { return std::bit_cast<std::uint64_t>(values[place]); });
}

Likeness Likeness::with(const Likeness& other) const {
  if (other.extent_ == 1 || kinds_ == other.kinds_) return extent_ == 1 ? other : *this;
  if (extent_ == 1) return other;
  if (!kinds_ || !other.kinds_) return Likeness(extent_);
  return by_key(
      extent_, [&](std::int64_t place) { return std::pair(kind_of(place), other.kind_of(place)); });
}

Likeness Likeness::rotated(std::int64_t offset) const {
  if (!kinds_) return *this;
  return by_key(extent_, [&](std::int64_t place) {
    return kind_of(runtime::wrapped(place + offset, extent_));
  });
}

}  // namespace pdec::check
