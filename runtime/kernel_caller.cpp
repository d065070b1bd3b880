#include "runtime/kernel_caller.h"

#include <bit>

namespace pdec::runtime {
namespace {

// A piece is whole vectors of a row, and whole blocks of lines.
std::int64_t unit_of(const PdecKernel& kernel, int axis, const PdecDescriptor& descriptor) {
  const int later_axes = std::popcount(kernel.axes >> (axis + 1));
  if (later_axes == 0) return PDEC_ALIGNMENT;
  return later_axes == 1 && kernel.scratch > 0 ? descriptor.lines_per_block : 1;
}

// Into at most so many pieces, each of whole units.
Cut cut_into(std::int64_t pieces, std::int64_t unit, const PdecBox& box, int axis) {
  return {box, axis, unit * divide_up(range_of(box, axis).size(), unit * pieces)};
}

}  // namespace

PdecBox Cut::piece(std::int64_t number) const {
  PdecBox piece = box_;
  piece.begin[axis_] += number * width_;
  piece.end[axis_] = std::min(piece.begin[axis_] + width_, box_.end[axis_]);
  return piece;
}

Cut cut_for(const PdecKernel& kernel, const PdecBox& box, std::int64_t pieces,
            const Storage& storage) {
  Cut best(box, 0, range_of(box, 0).size());
  for (int axis = 0; axis < storage.axis_count() && 2 * best.count() <= pieces; ++axis) {
    if (!has_axis(kernel.axes & ~kernel.ordered_axes, axis)) continue;
    const Cut cut = cut_into(pieces, unit_of(kernel, axis, storage.descriptor()), box, axis);
    if (cut.count() > best.count()) best = cut;
  }
  return best;
}

KernelCaller::KernelCaller(const Storage& storage)
    : storage_(&storage), scratch_(scratch_size(storage)) {
  workspace_.scratch = scratch_.data();
}

std::int64_t KernelCaller::scratch_size(const Storage& storage) {
  return storage.descriptor().scratch * (storage.axes().back().points().size() + PDEC_FOLD_OVERRUN);
}

void KernelCaller::call(const PdecKernel& kernel, const PdecBox& box) {
  is_suspect_ |= function_for(kernel, box)(&storage_->frame(), &box, &workspace_) != 0;
}

// A stencil finds a row's neighbours in the first-level cache only if the rows are short. But
// strips break the streams that the processor prefetches, so rows that just about fit stay whole.
void KernelCaller::call_in_strips(const PdecKernel& kernel, const PdecBox& box) {
  constexpr std::int64_t widest = 320;
  const int last = storage_->axis_count() - 1;
  const std::int64_t columns = range_of(box, last).size();
  if (kernel.rereads_rows == 0 || columns <= 2 * widest || has_axis(kernel.ordered_axes, last))
    return call(kernel, box);
  const Cut strips = cut_into(divide_up(columns, widest), PDEC_ALIGNMENT, box, last);
  for (std::int64_t strip = 0; strip < strips.count(); ++strip) call(kernel, strips.piece(strip));
}

PdecFunction KernelCaller::function_for(const PdecKernel& kernel, const PdecBox& box) const {
  const bool folds = kernel.folded != nullptr && range_of(box, 0).size() >= PDEC_SHORTEST_FOLD &&
                     storage_->scalar(kernel.folded_unless_id) == 0;
  return folds ? kernel.folded : kernel.function;
}

}  // namespace pdec::runtime
