#include "compiler/codegen/expression_emitter.h"
#include "compiler/codegen/kernels.h"
#include "compiler/plan/row_pairs.h"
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

// Each scalar is stored at once if it can be. With thousands waiting, LLVM takes minutes over its
// registers.
void emit_scalars(KernelFrame& frame, const Kernel& kernel) {
  const std::vector<Store>& stores = kernel.legs.front().stores;
  ExpressionEmitter point(frame, {});
  if (reads_what_is_written(kernel, kernel)) return point.store(stores, point.values(stores));
  for (const Store& store : stores) point.store({store}, {point.value(store.value)});
}

class RowKernel {
 public:
  RowKernel(KernelFrame& frame, const Kernel& kernel)
      : frame_(frame),
        emit_(frame.emit()),
        kernel_(kernel),
        leg_(kernel.legs.front()),
        along_(kernel.axes.last()),
        slides_(slides_of(kernel, frame.plan().arrays)) {}

  void emit_single_rows() {
    frame_.for_each(kernel_.axes.without(along_), {.lanes = along_},
                    [&](const Cursor& row) { emit_rows({row}); });
  }

  void emit_pairs() {
    const AxisId across = kernel_.row_axis();
    frame_.for_each(kernel_.axes.without(along_).without(across), {.lanes = along_},
                    [&](const Cursor& plane) { emit_pairs_of(plane, across); });
  }

 private:
  void emit_pairs_of(const Cursor& plane, AxisId across) {
    const int step = sign_of(frame_.direction_of_loop(across));
    const Index count = frame_.length(across);
    const Index pairs = count >> emit_.index(1);
    const Index start = frame_.start(across, step);
    const auto row_after = [&](Index taken) {
      return plane.at(across, start + taken * (2 * step));
    };
    emit_.when(emit_.index(0) < pairs, [&] {
      emit_.loop(Direction::Ascending, emit_.index(0), pairs, 1, [&](Index pair) {
        const Cursor first = row_after(pair);
        Cursor second = first;
        second.shift[across] = step;
        emit_rows({first, second});
      });
    });
    emit_.when(pairs * 2 < count, [&] { emit_rows({row_after(pairs)}); });
  }

  // One loop goes along all of these rows.
  void emit_rows(const std::vector<Cursor>& rows) {
    std::vector<std::vector<SlidingSum>> sums;
    sums.reserve(rows.size());
    for (const Cursor& row : rows) sums.push_back(start_sums(row));
    const Index begin = frame_.begin(along_);
    emit_.loop(leg_.direction, begin, frame_.end(along_), emit_.width(), [&](Index column) {
      std::vector<Vec> stored;
      for (std::size_t row = 0; row < rows.size(); ++row)
        stored = emit_point(rows[row].at(along_, column), sums[row], stored);
    });
    for (const Cursor& row : rows) frame_.finish_row(row);
  }

  std::vector<SlidingSum> start_sums(const Cursor& row) const {
    const Index begin = frame_.begin(along_);
    const Index first = leg_.direction == Direction::Ascending
                            ? begin
                            : emit_.last_of(begin, frame_.end(along_), emit_.width());
    std::vector<SlidingSum> sums;
    sums.reserve(slides_.size());
    for (const Slide& slide : slides_)
      sums.emplace_back(frame_, slide, row.at(along_, first),
                        sign_of(leg_.direction) * emit_.width());
    return sums;
  }

  // Returns what it stores. `before` is that of the row before, if the same loop takes it.
  std::vector<Vec> emit_point(const Cursor& cursor, const std::vector<SlidingSum>& sums,
                              const std::vector<Vec>& before) {
    for (const Pointer address : frame_.ahead_of(cursor)) emit_.prefetch(address);
    ExpressionEmitter point(frame_, cursor);
    for (const SlidingSum& sum : sums) sum.move_to(cursor, point);
    // The second row of a pair takes what lies Behind from the first, in a register.
    if (kernel_.sweep && cursor.shift[*kernel_.sweep] != 0) {
      for (const Expr behind : find_all(leg_, Op::Behind)) {
        const auto store = std::ranges::find(leg_.stores, ArrayId(behind->id), &Store::array);
        point.bind(behind, emit_.widened(before[store - leg_.stores.begin()]));
      }
    }
    std::vector<Vec> values = point.values(leg_.stores);
    point.store(leg_.stores, values);
    return values;
  }

  KernelFrame& frame_;
  Emitter& emit_;
  const Kernel& kernel_;
  const Leg& leg_;
  AxisId along_;
  std::vector<Slide> slides_;
};

}  // namespace

void emit_row_kernel(KernelFrame& frame, const Kernel& kernel, Heat heat) {
  if (kernel.axes.empty()) return emit_scalars(frame, kernel);
  RowKernel rows(frame, kernel);
  if (heat == Heat::Hot && takes_rows_in_pairs(kernel)) return rows.emit_pairs();
  rows.emit_single_rows();
}

}  // namespace pdec
