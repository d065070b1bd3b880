// Emits expressions at one point, each distinct subexpression once.
#pragma once

#include "compiler/codegen/kernel_frame.h"

namespace pdec {

class ExpressionEmitter {
 public:
  ExpressionEmitter(KernelFrame& frame, const Cursor& cursor)
      : frame_(frame), emit_(frame.emit()), cursor_(cursor) {}

  // Supplies a value that has been computed elsewhere.
  void bind(Expr e, Vec value) { values_.insert_or_assign(e, value); }

  Vec value(Expr e);

  // All values first, since a store may overwrite what another value reads.
  std::vector<Vec> values(const std::vector<Store>& stores);
  void store(const std::vector<Store>& stores, const std::vector<Vec>& values);

 private:
  Vec compute(Expr e);
  Vec scalar(ArrayId id) { return frame_.load(id, {}, cursor_); }
  std::vector<Vec> operand_values(Expr e);
  Truth truth(Expr e);
  Vec call(Expr e);
  Vec behind(Expr e);
  Vec sum(Expr e);
  Vec switched(Expr e);
  Vec root(Expr e);

  KernelFrame& frame_;
  Emitter& emit_;
  Cursor cursor_;
  ExprMap<Vec> values_;
};

}  // namespace pdec
