#include "compiler/codegen/expression_emitter.h"
#include "compiler/codegen/kernels.h"

namespace pdec {

void emit_row_kernel(KernelFrame& frame, const Kernel& kernel) {
  const std::vector<Store>& stores = kernel.legs.front().stores;
  const auto compute_and_store = [&](const Cursor& cursor) {
    ExpressionEmitter point(frame, cursor);
    point.store(stores, point.values(stores));
  };
  if (kernel.axes.empty()) return compute_and_store({});

  Emitter& emit = frame.emit();
  const AxisId last = kernel.axes.last();
  frame.for_each(kernel.axes.without(last), {.lanes = last}, [&](const Cursor& row) {
    emit.loop(kernel.legs.front().direction, frame.begin(last), frame.end(last), emit.width(),
              [&](Index column) { compute_and_store(row.at(last, column)); });
    frame.finish_row(row);
  });
}

}  // namespace pdec
