// Small types that say what a number means, so that an axis is never taken for a stage.
#pragma once

#include <array>
#include <bit>
#include <compare>
#include <cstddef>
#include <initializer_list>
#include <vector>

namespace pdec {

// A position in one particular list. It converts to an index, but nothing converts to it.
template <typename Tag>
struct Id {
  constexpr Id() = default;
  constexpr explicit Id(std::size_t position) : index(static_cast<int>(position)) {}
  constexpr operator int() const { return index; }
  int index = 0;
};

using AxisId = Id<struct AxisTag>;
using FieldId = Id<struct FieldTag>;
using ParameterId = Id<struct ParameterTag>;
using StageId = Id<struct StageTag>;
using ArrayId = Id<struct ArrayTag>;
using MatrixId = Id<struct MatrixTag>;
using IterationId = Id<struct IterationTag>;
using ServiceId = Id<struct ServiceTag>;
using SiteId = Id<struct SiteTag>;

constexpr int max_axes = 9;

template <typename Value>
using PerAxis = std::array<Value, max_axes>;

// One for each field, in the order of their declaration.
template <typename Value>
using PerField = std::vector<Value>;

// A distance in grid points along each axis.
using Offset = PerAxis<int>;

inline Offset moved(Offset offset, AxisId axis, int points) {
  offset[axis] += points;
  return offset;
}

inline Offset opposite(Offset offset) {
  for (int& points : offset) points = -points;
  return offset;
}

// An end of an axis, or a face of a control volume.
enum class Side { Lower, Upper };

constexpr std::array<Side, 2> both_sides = {Side::Lower, Side::Upper};
constexpr int outward(Side side) { return side == Side::Lower ? -1 : 1; }

constexpr Side side_towards(int points) { return points < 0 ? Side::Lower : Side::Upper; }

template <typename Value>
struct PerSide {
  Value lower{};
  Value upper{};
  Value& operator[](Side side) { return side == Side::Lower ? lower : upper; }
  const Value& operator[](Side side) const { return side == Side::Lower ? lower : upper; }
  bool operator==(const PerSide&) const = default;
};

class AxisSet {
 public:
  constexpr AxisSet() = default;
  constexpr explicit AxisSet(AxisId axis) : bits_(1U << axis) {}
  static constexpr AxisSet first(std::size_t count) { return from_bits((1U << count) - 1); }

  unsigned bits() const { return bits_; }
  bool empty() const { return bits_ == 0; }
  int size() const { return std::popcount(bits_); }
  bool contains(AxisId axis) const { return ((bits_ >> axis) & 1U) != 0; }
  bool meets(AxisSet other) const { return (bits_ & other.bits_) != 0; }
  bool is_within(AxisSet other) const { return (bits_ & ~other.bits_) == 0; }
  AxisId last() const { return AxisId(std::bit_width(bits_) - 1); }
  AxisSet without(AxisId axis) const { return from_bits(bits_ & ~(1U << axis)); }
  AxisSet operator|(AxisSet other) const { return from_bits(bits_ | other.bits_); }
  AxisSet& operator|=(AxisSet other) { return *this = *this | other; }
  auto operator<=>(const AxisSet&) const = default;

  std::vector<AxisId> list() const {
    std::vector<AxisId> axes;
    for (int index = 0; index < max_axes; ++index) {
      if (contains(AxisId(index))) axes.emplace_back(index);
    }
    return axes;
  }

 private:
  static constexpr AxisSet from_bits(unsigned bits) {
    AxisSet set;
    set.bits_ = bits;
    return set;
  }

  unsigned bits_ = 0;
};

inline std::vector<FieldId> first_fields(std::size_t count) {
  std::vector<FieldId> fields;
  fields.reserve(count);
  while (fields.size() < count) fields.emplace_back(fields.size());
  return fields;
}

// The axes along which an offset is not zero.
inline AxisSet axes_of(const Offset& offset) {
  AxisSet axes;
  for (int index = 0; index < max_axes; ++index) {
    if (offset[index] != 0) axes |= AxisSet(AxisId(index));
  }
  return axes;
}

}  // namespace pdec
