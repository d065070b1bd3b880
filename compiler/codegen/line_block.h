// The lines that a sweep through transposes takes at once, and the rows that it borrows for them.
#pragma once

#include "compiler/codegen/expression_emitter.h"

namespace pdec {

class LineBlock {
 public:
  // The next `size` lines of a plane, after `taken` of them. Lines past the end repeat the last
  // one, so that there is no remainder loop.
  LineBlock(KernelFrame& frame, const Kernel& kernel, const Cursor& plane, Index taken, int size);

  const std::vector<Cursor>& lines() const { return lines_; }
  const Cursor& lowest_line() const { return step_ > 0 ? lines_.front() : lines_.back(); }

  // Lines past the end have no row to lend, and get one from `spare`.
  void borrow_rows(Pointer spare, Index pitch);
  Pointer borrowed_row(int line) const { return borrowed_rows_[line]; }

  // Does the kernel's crossing on this line's row of a tile, and binds the result in `row`. The
  // lines must come in order.
  void cross(int line, Index column, ExpressionEmitter& row);

  void finish_rows() const;

 private:
  Truth has_line(int line) const;

  KernelFrame& frame_;
  Emitter& emit_;
  const Kernel& kernel_;
  int step_;
  Index remaining_;  // of the plane's lines, these included
  std::vector<Cursor> lines_;
  std::vector<Pointer> borrowed_rows_;
  Vec crossed_;  // on the line before
};

}  // namespace pdec
