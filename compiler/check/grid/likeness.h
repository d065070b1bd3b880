// Which places along one axis of a Table are alike, and so share their values.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace pdec::check {

// Kinds are numbered in the order in which they first occur.
class Likeness {
 public:
  Likeness() : Likeness(1) {}
  explicit Likeness(std::int64_t extent) : extent_(extent), count_(extent) {}  // all differ
  static Likeness of_values(std::span<const double> values);

  std::int64_t extent() const { return extent_; }
  std::int64_t count() const { return count_; }
  std::int64_t kind_of(std::int64_t place) const {
    return kinds_ ? kinds_->of_places[place] : place;
  }
  std::int64_t first_place(std::int64_t kind) const {
    return kinds_ ? kinds_->first_places[kind] : kind;
  }

  // Places are alike in it if they are so in both.
  Likeness with(const Likeness& other) const;
  // Each place gets the kind of the one `offset` further on, round the wrap.
  Likeness rotated(std::int64_t offset) const;

 private:
  struct Kinds {
    std::vector<std::int64_t> of_places;
    std::vector<std::int64_t> first_places;
  };

  template <typename Key>
  static Likeness by_key(std::int64_t extent, const Key& key);

  std::int64_t extent_;
  std::int64_t count_;
  std::shared_ptr<const Kinds> kinds_;  // null if all differ
};

}  // namespace pdec::check
