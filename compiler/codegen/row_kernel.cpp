#include "compiler/codegen/expression_emitter.h"
#include "compiler/codegen/kernels.h"
#include "compiler/plan/slides.h"

namespace pdec {
namespace {

// Three vectors of a sum, which move along a row.
class SlidingSum {
 public:
  // `step` is the loop's, and `first` its first point.
  SlidingSum(KernelFrame& frame, const Slide& slide, const Cursor& first, int step)
      : frame_(frame),
        slide_(slide),
        step_(step),
        behind_(frame.emit(), sum_at(first, -step)),
        here_(frame.emit(), sum_at(first, 0)) {}

  void move_to(const Cursor& cursor, ExpressionEmitter& point) const {
    Emitter& emit = frame_.emit();
    const Vec here = here_.get();
    const Vec ahead = sum_at(cursor, step_);
    const Vec lower = step_ > 0 ? behind_.get() : ahead;
    const Vec upper = step_ > 0 ? ahead : behind_.get();
    for (const auto& [use, shift] : slide_.uses) {
      point.bind(use, shift < 0 ? emit.window(lower, here, emit.width() + shift)
                                : emit.window(here, upper, shift));
    }
    behind_.set(here);
    here_.set(ahead);
  }

 private:
  Vec sum_at(const Cursor& cursor, int points) const {
    const AxisId along = cursor.lanes.value();
    return ExpressionEmitter(frame_, cursor.at(along, cursor.index[along] + points))
        .value(slide_.sum);
  }

  KernelFrame& frame_;
  const Slide& slide_;
  int step_;
  Var behind_;
  Var here_;
};

void emit_row(KernelFrame& frame, const Kernel& kernel, const std::vector<Slide>& slides,
              const Cursor& row) {
  Emitter& emit = frame.emit();
  const Leg& leg = kernel.legs.front();
  const AxisId last = kernel.axes.last();
  const Index begin = frame.begin(last);
  const Index end = frame.end(last);
  const Index first =
      leg.direction == Direction::Ascending ? begin : emit.last_of(begin, end, emit.width());
  std::vector<SlidingSum> sums;
  sums.reserve(slides.size());
  for (const Slide& slide : slides)
    sums.emplace_back(frame, slide, row.at(last, first), sign_of(leg.direction) * emit.width());

  emit.loop(leg.direction, begin, end, emit.width(), [&](Index column) {
    const Cursor cursor = row.at(last, column);
    for (const Pointer address : frame.ahead_of(cursor)) emit.prefetch(address);
    ExpressionEmitter point(frame, cursor);
    for (const SlidingSum& sum : sums) sum.move_to(cursor, point);
    point.store(leg.stores, point.values(leg.stores));
  });
  frame.finish_row(row);
}

}  // namespace

void emit_row_kernel(KernelFrame& frame, const Kernel& kernel) {
  if (kernel.axes.empty()) {
    const std::vector<Store>& stores = kernel.legs.front().stores;
    ExpressionEmitter point(frame, {});
    return point.store(stores, point.values(stores));
  }
  const AxisId last = kernel.axes.last();
  const std::vector<Slide> slides = slides_of(kernel, frame.plan().arrays);
  frame.for_each(kernel.axes.without(last), {.lanes = last},
                 [&](const Cursor& row) { emit_row(frame, kernel, slides, row); });
}

}  // namespace pdec
