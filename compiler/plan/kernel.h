// The loop IR: what the planner decides and the code generator spells out.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "dsl/expr.h"
#include "dsl/small_matrix.h"

namespace pdec {

enum class Role {
  Scalar,
  Largest,  // a scalar that a store raises to the largest size of its values
  Grid,     // the field or a stage; reads beyond its unknowns give zero, or wrap round
  Table,    // coefficients or factors
  Folded,   // a table of a folded line, which holds the blocks' first points, then their second...
  Carry,    // what a sweep hands from one row to the next
  Row,      // one row of values for the runtime to reduce
};

struct Array {
  std::string name;
  Role role = Role::Scalar;
  AxisSet axes;
  std::string fault;  // of a table: what it means if it is not finite
};

class Arrays {
 public:
  ArrayId add(Array array) {
    arrays_.push_back(std::move(array));
    return ArrayId(arrays_.size() - 1);
  }
  ArrayId add_scalar(std::string name) { return add({std::move(name)}); }

  Expr load(ArrayId id, const Offset& offset = {}) const {
    return make(Op::Load, {}, {.id = id, .domain = arrays_[id].axes, .offset = offset});
  }

  void set_fault(ArrayId id, std::string fault) { arrays_[id].fault = std::move(fault); }

  // An array that no kernel uses any more keeps its number, but gets no memory.
  void retire(ArrayId id) { arrays_[id] = {arrays_[id].name}; }

  const Array& operator[](int id) const { return arrays_[id]; }
  const std::vector<Array>& all() const { return arrays_; }

 private:
  std::vector<Array> arrays_;
};

struct Store {
  ArrayId array;
  Expr value;

  bool operator==(const Store&) const = default;
};

// A value that is carried along a sweep. It may use the Previous value of any recurrence of its
// leg, the Current value of an earlier one, in this leg or another, and the Final value of one in
// an earlier leg.
struct Recurrence {
  int id = 0;
  Expr value;
  Expr start;  // its Previous value at the first point; it may use what is known by then

  Expr previous() const { return leaf(Op::Previous, id); }
  Expr current() const { return leaf(Op::Current, id); }
  Expr final() const { return leaf(Op::Final, id); }
  bool operator==(const Recurrence&) const = default;
};

enum class Direction { Ascending, Descending };

constexpr int sign_of(Direction direction) { return direction == Direction::Ascending ? 1 : -1; }
constexpr Direction opposite(Direction direction) {
  return direction == Direction::Ascending ? Direction::Descending : Direction::Ascending;
}

// Passes cut the grid into slabs along this axis, the slowest in memory.
constexpr AxisId slab_axis{0};

enum class Walk {
  Points,
  // Over the blocks of a folded line. A Final value of a walk over points is that of each block,
  // and to a later walk over points, a Current value of this walk is the same all along a block.
  Blocks,
  // Levels of cyclic reduction, with the unknowns numbered from 1 and a distance s that is a power
  // of two. An offset along the sweep counts in units of s, and all stores are in place.
  EvenPoints,  // for s = 1, 2, 4, ...: the multiples of 2s
  OddPoints,   // for s = ..., 4, 2, 1: the odd multiples of s
};

// One walk over the points. At each, all values are computed before any is stored.
struct Leg {
  std::string label;
  Direction direction = Direction::Ascending;
  Walk walk = Walk::Points;
  std::vector<Recurrence> recurrences;
  std::vector<Store> stores;
  std::vector<Expr> reads;  // of a service: the loads in its matrix's weights, or its inputs
  // In a sweep across the cut, a leg may be a service between the ranks. Lowering sets it apart.
  std::optional<ServiceId> service;

  // Whether this Previous, Current or Final value is that of one of its own recurrences.
  bool defines(Expr value) const;

  // The label is only for people.
  bool operator==(const Leg& other) const {
    return direction == other.direction && walk == other.walk && recurrences == other.recurrences &&
           stores == other.stores;
  }
};

// The back substitution of a sweep across the lines, done on each tile's rows as they are loaded.
// Its value holds a Behind of the carry, which takes it from one block of lines to the next.
struct Crossing {
  Direction direction = Direction::Ascending;
  Store carry;

  bool operator==(const Crossing&) const = default;
};

// A formula has one leg and no sweep axis. In a finished plan, only a sweep along the contiguous
// axis that does not cross the cut has any recurrences. Each leg of another is a lowered kernel.
struct Kernel {
  AxisSet axes;
  Offset before{};  // points beyond the unknowns, which only tables have
  Offset after{};
  std::optional<AxisId> sweep;
  // A triangular sweep reads its own results. It takes each axis along which it does so in
  // ascending (1) or descending (-1) order.
  Offset order{};
  // If the runtime does the work, the stores only say which grids go in and which come out.
  std::optional<ServiceId> service;
  std::vector<Leg> legs;
  bool is_lowered = false;  // it is one leg of a sweep, and reads what lies Behind
  // A single long line is cut into a block for each lane, unless this scalar is not zero.
  std::optional<ArrayId> folded_unless;
  // A grid that a sweep through transposes has no more use for after its first leg. A value for the
  // second leg waits there, since those lines are in the cache already.
  std::optional<ArrayId> borrowed;
  std::optional<Crossing> crossing;      // of the borrowed grid
  std::optional<IterationId> iteration;  // the loop of its step that repeats it
  std::vector<ArrayId> checked;          // the arrays whose new values must be finite

  // The axis along which the rows of a plane follow each other. The kernel must have two or more.
  AxisId row_axis() const { return axes.without(axes.last()).last(); }
  bool is_triangular() const { return order != Offset{}; }
  bool has_levels() const { return legs.front().walk == Walk::EvenPoints; }
  bool is_formula() const { return !sweep && !is_triangular() && !service; }
  // The way in which it must go along this axis, if it matters.
  std::optional<Direction> direction_along(AxisId axis) const;
  bool sweeps_contiguous_axis() const { return sweep && *sweep == axes.last(); }
  bool operator==(const Kernel&) const = default;
};

Kernel formula_kernel(std::string label, AxisSet axes, std::vector<Store> stores);

void change_values(Leg& leg, const std::function<Expr(Expr)>& change);
void replace_in(Leg& leg, const Rule& rule);

// Puts `other(a)` in the place of each array `a`.
void rename_arrays(Kernel& kernel, const std::function<ArrayId(ArrayId)>& other);

// The distinct subexpressions with this Op in all of a kernel's values.
std::vector<Expr> find_all(const Kernel& kernel, Op op);
std::vector<Expr> find_all(const Leg& leg, Op op);
inline bool contains(const Kernel& kernel, Op op) { return !find_all(kernel, op).empty(); }
inline bool contains(const Leg& leg, Op op) { return !find_all(leg, op).empty(); }

std::vector<ArrayId> written_arrays(const Kernel& kernel);

// The axes along which `kernel` reads `array` at other points than its own.
AxisSet reach_into(const Kernel& kernel, ArrayId array);

// The Loads of `reader`, or its Behinds, of arrays that `writer` writes.
std::vector<Expr> reads_from(const Kernel& reader, const Kernel& writer, Op kind = Op::Load);

inline bool reads_what_is_written(const Kernel& reader, const Kernel& writer) {
  return !reads_from(reader, writer).empty();
}

// Vectors run on into the padding, where all arrays are zero. Sums and products of them do no harm
// there, but a quotient or a function may not be finite.
bool may_spoil_padding(const Leg& leg);

// The distinct reads of grids and tables.
long count_array_loads(Expr e);

// a*b + addend
SmallMatrix multiply_add(const SmallMatrix& a, const SmallMatrix& b, SmallMatrix addend);

inline SmallMatrix times(const SmallMatrix& a, const SmallMatrix& b) {
  return multiply_add(a, b, SmallMatrix(a.rows(), b.columns()));
}

inline Expr multiply_add(Expr a, Expr b, Expr addend) {
  // On `b` the sign costs nothing; on `a`, which is the same along a row, it would cost a register.
  if (a.is(Op::Negate)) return multiply_add(-a, -b, addend);
  const bool is_trivial = addend.is_number(0) || a.is_number(0) || b.is_number(0) ||
                          a.is_number(1) || b.is_number(1) || a.is_number(-1);
  return is_trivial ? addend + a * b : make(Op::MultiplyAdd, {a, b, addend});
}

}  // namespace pdec
