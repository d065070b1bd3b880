// Levels visit every second point, then every fourth, and so on. Vectors run along the contiguous
// axis, unless that is the one that is reduced.
#include "compiler/codegen/expression_emitter.h"
#include "compiler/codegen/kernels.h"

namespace pdec {
namespace {

class LevelKernel {
 public:
  LevelKernel(KernelFrame& frame, const Kernel& kernel)
      : frame_(frame),
        emit_(frame.emit()),
        kernel_(kernel),
        along_(kernel.sweep.value()),
        count_(frame.length(along_)) {}

  void emit() {
    frame_.for_each(AxisSet::first(along_), {}, [&](const Cursor& lines) {
      for (const Leg& leg : kernel_.legs) walk_levels(leg, lines);
      if (kernel_.sweeps_contiguous_axis()) frame_.finish_row(lines);
    });
  }

 private:
  // The last level has one odd point, and no even one.
  void walk_levels(const Leg& leg, const Cursor& lines) {
    const bool is_even = leg.walk == Walk::EvenPoints;
    const Index levels = emit_.floor_log2(count_) + (is_even ? 0 : 1);
    const Direction direction = is_even ? Direction::Ascending : Direction::Descending;
    emit_.when(emit_.index(0) < levels, [&] {
      emit_.loop(direction, emit_.index(0), levels, 1, [&](Index level) {
        const Index distance = emit_.index(1) << level;
        const Index points = (is_even ? count_ : count_ + distance) >> (level + 1);
        emit_.loop(Direction::Ascending, emit_.index(0), points, 1, [&](Index point) {
          const Index number = (point * 2 + (is_even ? 2 : 1)) * distance;
          visit_plane(leg, lines.at(along_, frame_.begin(along_) + number - 1), distance);
        });
      });
    });
  }

  void visit_plane(const Leg& leg, const Cursor& plane, Index distance) {
    if (kernel_.sweeps_contiguous_axis()) return visit(leg, plane, distance);
    const AxisId last = kernel_.axes.last();
    AxisSet between;
    for (int axis = along_ + 1; axis < last; ++axis) between |= AxisSet(AxisId(axis));
    frame_.for_each(between, plane.with_lanes(last), [&](const Cursor& row) {
      emit_.loop(Direction::Ascending, frame_.begin(last), frame_.end(last), emit_.width(),
                 [&](Index column) { visit(leg, row.at(last, column), distance); });
      frame_.finish_row(row);
    });
  }

  // A neighbour may lie far beyond an end, and then reads as zero.
  void visit(const Leg& leg, const Cursor& cursor, Index distance) {
    ExpressionEmitter point(frame_, cursor);
    const Index here = cursor.index[along_];
    for (const Expr load : find_all(leg, Op::Load)) {
      if (load->offset[along_] == 0) continue;
      const Index there = here + distance * load->offset[along_];
      const Truth is_inside = (frame_.begin(along_) - 1 < there) & (there < frame_.end(along_));
      const Vec value = frame_.load(ArrayId(load->id), {},
                                    cursor.at(along_, emit_.select(is_inside, there, here)));
      point.bind(load, emit_.select(is_inside, value, emit_.number(0)));
    }
    point.store(leg.stores, point.values(leg.stores));
  }

  KernelFrame& frame_;
  Emitter& emit_;
  const Kernel& kernel_;
  AxisId along_;
  Index count_;
};

}  // namespace

void emit_level_kernel(KernelFrame& frame, const Kernel& kernel) {
  LevelKernel(frame, kernel).emit();
}

}  // namespace pdec
