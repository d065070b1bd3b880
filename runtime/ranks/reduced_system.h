// The system that joins the slabs' pieces of a line, in Wang's partition.
//
// Each slab has written its first and its last unknowns in terms of the last ones of the slab
// before and the first ones of the slab after. All lines have systems of one shape, so the
// elimination is worked out once, as a list of operations, which then run on many lines at a time.
#pragma once

#include <array>
#include <map>
#include <vector>

namespace pdec::runtime {

class ReducedSystem {
 public:
  static constexpr int lanes = 64;
  using Lanes = std::array<double, lanes>;

  struct Shape {
    int slabs = 1;
    int before = 1;  // how many unknowns of the slab before a slab needs,
    int after = 1;   // and of the one after
    bool is_cycle = false;
  };

  explicit ReducedSystem(Shape shape);

  // A slab's rows are its first `after` unknowns and then its last `before` ones. Column 0 is a
  // row's own value; the weights of the unknowns before follow, and then of those after.
  int size() const { return shape_.before + shape_.after; }
  void clear();
  // Where to put an entry. Null beyond an end of the line, where the unknowns are zero.
  Lanes* entry(int slab, int row, int column);

  // The values are not finite where the system is singular.
  void solve();
  // Of the unknown that a column weighs; null as above.
  const Lanes* solution(int slab, int column) const;

 private:
  // On slots. Invert: target = 1/(1 - target). Scale: target *= first. AddProduct: target +=
  // first*second.
  struct Operation {
    enum class Kind { Invert, Scale, AddProduct };

    Kind kind = Kind::Invert;
    int target = 0;
    int first = 0;
    int second = 0;
  };

  int unknown_of(int slab, int column) const;
  int slot_of(int row, int column);
  void plan_elimination();
  void plan_substitution();
  void apply(const Operation& operation);

  Shape shape_;
  int unknown_count_;  // also the column of the rows' own values
  // Each row says that its unknown is its own value plus these weights times the unknowns. It maps
  // a column to the slot of its weight.
  std::vector<std::map<int, int>> rows_;
  std::vector<int> entry_slots_;
  std::vector<Operation> operations_;
  std::vector<Lanes> slots_;
};

}  // namespace pdec::runtime
