#include "compiler/codegen/line_block.h"

namespace pdec {

LineBlock::LineBlock(KernelFrame& frame, const Kernel& kernel, const Cursor& plane, Index taken,
                     int size)
    : frame_(frame),
      emit_(frame.emit()),
      kernel_(kernel),
      step_(kernel.crossing ? sign_of(kernel.crossing->direction) : 1) {
  const AxisId across = kernel.row_axis();
  const Index count = frame.length(across);
  const Index start = frame.start(across, step_);
  remaining_ = count - taken;
  for (int line = 0; line < size; ++line)
    lines_.push_back(plane.at(across, start + emit_.smaller(taken + line, count - 1) * step_));
}

void LineBlock::borrow_rows(Pointer spare, Index pitch) {
  for (int line = 0; line < std::ssize(lines_); ++line) {
    const Pointer own = frame_.address(kernel_.borrowed.value(), {}, lines_[line]);
    borrowed_rows_.push_back(
        emit_.select(emit_.index(line) < remaining_, own, spare + pitch * line));
  }
}

// The lanes differ by a fraction that changes no answer. Were they the same, LLVM would make a
// branch of the test, and not a mask.
Truth LineBlock::has_line(int line) const {
  const Vec fractions = emit_.lane_numbers() / emit_.number(emit_.width());
  return emit_.compare(llvm::CmpInst::FCMP_OGE, emit_.to_double(remaining_) + fractions,
                       emit_.number(line + 1));
}

// A repeated line keeps the value of the one before, so it does not matter what it loads.
void LineBlock::cross(int line, Index column, ExpressionEmitter& row) {
  const Store& carry = kernel_.crossing.value().carry;
  row.bind(frame_.plan().arrays.load(kernel_.borrowed.value()),
           emit_.load(borrowed_rows_[line] + column, Shape::Vector, Access::Written));
  if (line == 0) {
    crossed_ = row.value(carry.value);
    return;
  }
  row.bind(find_all(carry.value, Op::Behind).front(), crossed_);
  crossed_ = emit_.select(has_line(line), row.value(carry.value), crossed_);
  row.bind(carry.value, crossed_);
  if (line + 1 == std::ssize(lines_)) row.store({carry}, {crossed_});
}

void LineBlock::finish_rows() const {
  const AxisId across = kernel_.row_axis();
  const Cursor& first = lines_.front();
  const Index count = emit_.smaller(remaining_, emit_.index(std::ssize(lines_)));
  emit_.loop(Direction::Ascending, emit_.index(0), count, 1, [&](Index line) {
    frame_.finish_row(first.at(across, first.index[across] + line * step_));
  });
}

}  // namespace pdec
