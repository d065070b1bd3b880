// A kernel's view of the running solver: its box, the addresses of arrays, and loops over rows.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "compiler/codegen/emitter.h"
#include "compiler/plan/plan.h"

namespace pdec {

// The point that code is being emitted for. With `lanes`, also its successors along that axis.
struct Cursor {
  PerAxis<Index> index{};
  std::optional<AxisId> lanes;
  // Points beyond `index`. Two cursors that differ only in this have equal addresses spelled alike,
  // so that they share their loads.
  Offset shift{};

  Cursor at(AxisId axis, Index position) const {
    Cursor moved = *this;
    moved.index[axis] = position;
    return moved;
  }
  Cursor with_lanes(std::optional<AxisId> axis) const { return {index, axis, shift}; }
};

class KernelFrame {
 public:
  KernelFrame(Emitter& emit, const Plan& plan, const Kernel& kernel);

  Emitter& emit() const { return emit_; }
  const Plan& plan() const { return plan_; }
  Pointer frame() const { return emit_.argument(0); }
  Pointer scratch() const;
  Index begin(AxisId axis) const;
  Index end(AxisId axis) const;
  Index length(AxisId axis) const { return end(axis) - begin(axis); }
  // Where a walk over the box starts, by steps of this sign.
  Index start(AxisId axis, int step) const { return step > 0 ? begin(axis) : end(axis) - 1; }

  Vec load(ArrayId array, const Offset& offset, const Cursor& cursor);
  Vec load_behind(ArrayId array, std::optional<ArrayId> start, const Cursor& cursor);
  Truth is_first_row(const Cursor& cursor) const;  // of the sweep
  Vec load_geometry(Expr quantity, const Cursor& cursor);
  void store(ArrayId array, const Cursor& cursor, Vec value);

  Pointer address(ArrayId array, const Offset& offset, const Cursor& cursor);

  // Loops over the box along `axes`. Where they may, all run in the sweep's direction, so that the
  // processor's prefetcher sees one steady stream of addresses.
  void for_each(AxisSet axes, const Cursor& outer, const std::function<void(const Cursor&)>& body);

  Direction direction_of_loop(AxisId axis) const;

  // Without this call, the kernel has no code to prefetch.
  void find_arrays_ahead();
  // The addresses that it may prefetch for this point, in the next slab.
  std::vector<Pointer> ahead_of(const Cursor& cursor);
  Truth is_prefetching() const;

  // Restores what lies beyond the ends of the rows that were just written.
  void finish_row(const Cursor& cursor);
  // A folded line is written up to `written_end`, far beyond its own. This clears the whole vectors
  // there, and `finish_row` the rest.
  void clear_tail(Index written_end);

  // Returns from the kernel.
  void finish();

 private:
  Pointer box() const { return emit_.argument(1); }
  Pointer workspace() const { return emit_.argument(2); }
  void sort_written_arrays();
  void fetch_addresses();

  AxisId axis_across_rows() const;  // along which it reads what lies Behind
  Truth is_last_row(const Cursor& cursor) const;
  Truth is_end_row(const Cursor& cursor, Direction towards) const;
  Vec without_padding(Vec value, const Cursor& cursor);

  Pointer row(ArrayId array, const Offset& offset, const Cursor& cursor);
  Pointer address_from(Pointer base, const Array& array, const Offset& offset,
                       const Cursor& cursor);

  Index per_axis(std::size_t member, AxisId axis) const;
  Access access_to(ArrayId array) const;
  static Shape shape_of(AxisSet axes, const Cursor& cursor);
  void wrap_row(Pointer row, AxisId axis);

  Emitter& emit_;
  const Plan& plan_;
  const Kernel& kernel_;
  std::set<ArrayId> written_;
  std::vector<ArrayId> written_by_rows_;
  std::set<ArrayId> only_final_;  // carries that the sweep itself does not read
  Pointer scalars_;
  std::map<int, Pointer> bases_;
  std::map<std::pair<AxisSet, int>, Index> strides_;
  Var not_finite_;
  std::map<ArrayId, Var> largest_;
  bool checks_beside_padding_;
  std::vector<Pointer> ahead_;
};

}  // namespace pdec
