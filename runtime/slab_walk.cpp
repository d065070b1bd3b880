#include "runtime/slab_walk.h"

namespace pdec::runtime {
namespace {

// Small arrays stay in the caches anyway, and a large slab would be pushed out of them again before
// its turn.
bool is_worth_prefetching(const PdecPass& pass, const PdecBox& all, std::int64_t rows) {
  constexpr std::int64_t least_bytes = 8'000'000;
  constexpr std::int64_t most_slab_bytes = 2'400'000;
  const std::int64_t bytes = point_count(all) * pass.stream_count * std::int64_t{sizeof(double)};
  return bytes > least_bytes && bytes / range_of(all, 0).size() * rows <= most_slab_bytes;
}

// The cuts are the same in both directions for the last kernel that takes blocks of lines, so that
// it has only one block that is not full.
std::int64_t overhang_of(const PdecPass& pass, std::int64_t all_rows, std::int64_t rows) {
  std::int64_t lag = 0;
  for (int kernel = 0; kernel < pass.kernel_count; ++kernel) {
    if (pass.kernels[kernel].scratch > 0) lag = pass.lags[kernel];
  }
  const std::int64_t ahead = lag + (pass.direction < 0 ? all_rows : 0);
  return rows * divide_up(ahead, rows) - ahead;
}

// A sweep follows that of the slab before in at most so many pieces. More would let more threads
// into the pipeline.
constexpr std::uint32_t most_pieces = 16;

// A slab's progress, once it has done this kernel.
std::uint32_t after_kernel(int kernel) { return (kernel + 1) * most_pieces; }

}  // namespace

// Few enough to stay in the cache, but enough to be worth a call. The first rows of a slab need the
// last ones of the slab before, which cost more if another core has them.
std::int64_t slab_rows(const Storage& storage, int threads) {
  const PdecBox all = storage.all_unknowns();
  if (is_empty(all)) return 1;
  const std::int64_t all_rows = range_of(all, 0).size();
  const std::int64_t row_points = point_count(all) / all_rows;
  const std::int64_t unit = storage.axis_count() == 2 ? storage.descriptor().lines_per_block : 1;
  const auto whole_units = [&](std::int64_t rows) { return unit * divide_up(rows, unit); };
  constexpr std::int64_t least_points_alone = 1024;
  if (threads == 1) return whole_units(divide_up(least_points_alone, row_points));

  constexpr std::int64_t least_points = 16000;
  constexpr std::int64_t cached_points = 65536;
  constexpr std::int64_t slabs_per_thread = 8;
  const std::int64_t wanted = std::max(divide_up(least_points, row_points),
                                       std::clamp<std::int64_t>(cached_points / row_points, 2, 4));
  return whole_units(std::min(wanted, divide_up(all_rows, slabs_per_thread * threads)));
}

SlabWalk::SlabWalk(const PdecPass& pass, const Storage& storage, std::int64_t rows, Stretch stretch)
    : pass_(pass),
      storage_(storage),
      all_(storage.all_unknowns()),
      all_rows_(range_of(all_, 0).size()),
      stretch_(stretch),
      rows_(rows),
      longest_lag_(pass.lags[pass.kernel_count - 1]),
      overhang_(overhang_of(pass, all_rows_, rows)),
      slab_count_(divide_up(overhang_ + all_rows_ + longest_lag_, rows)),
      prefetches_(is_worth_prefetching(pass, all_, rows)) {}

std::int64_t SlabWalk::lowest_slab() const {
  return pass_.direction < 0 ? divide_up(overhang_ + all_rows_, rows_) - 1 : 0;
}

PdecBox SlabWalk::box_of(std::int64_t slab, int kernel) const {
  const std::int64_t first = slab * rows_ - overhang_;
  return box_between({std::max(first, stretch_.begin), std::min(first + rows_, stretch_.end)},
                     kernel);
}

PdecBox SlabWalk::box_between(Stretch stretch, int kernel) const {
  const std::int64_t from = std::max<std::int64_t>(stretch.begin - pass_.lags[kernel], 0);
  const std::int64_t to = std::min(stretch.end - pass_.lags[kernel], all_rows_);
  PdecBox box = all_;
  box.begin[0] = pass_.direction < 0 ? all_.end[0] - to : all_.begin[0] + from;
  box.end[0] = pass_.direction < 0 ? all_.end[0] - from : all_.begin[0] + to;
  return box;
}

// Asking for memory beyond an array does no harm.
void SlabWalk::aim_prefetch(int kernel, std::int64_t slabs_ahead, KernelCaller& caller) const {
  if (!prefetches_) return;
  const std::span<const double*> slots = caller.arrays_ahead();
  std::ranges::fill(slots, nullptr);
  auto slot = slots.begin();
  const std::int64_t stride = storage_.stride(pass_.kernels[kernel].axes, 0);
  for (const PdecStream& stream : std::span(pass_.streams, pass_.stream_count)) {
    if (stream.kernel != kernel) continue;
    const std::int64_t rows = slabs_ahead * rows_ + stream.lead;
    *slot++ = storage_.array(stream.array_id) + (pass_.direction < 0 ? -rows : rows) * stride;
  }
}

void SlabWalk::run_alone(KernelCaller& caller) const {
  if (pass_.kernel_count == 1 && !prefetches_) return caller.call(pass_.kernels[0], all_);
  for (std::int64_t slab = 0; slab < slab_count_; ++slab) {
    for (int index = 0; index < pass_.kernel_count; ++index) {
      const PdecBox box = box_of(slab, index);
      aim_prefetch(index, 1, caller);
      if (range_of(box, 0).size() > 0) caller.call_in_strips(pass_.kernels[index], box);
    }
  }
  std::ranges::fill(caller.arrays_ahead(), nullptr);
}

// The members mostly take turns, so each can guess its next slab.
void SlabWalk::run_in_team(Team::Task task, KernelCaller& caller,
                           std::span<Signal> progress) const {
  const std::int64_t slab = task.number;
  for (int index = 0; index < pass_.kernel_count; ++index) {
    const PdecKernel& kernel = pass_.kernels[index];
    const PdecBox box = box_of(slab, index);
    aim_prefetch(index, task.members, caller);
    wait_for_inputs(index, progress.first(slab));
    const bool has_rows = range_of(box, 0).size() > 0;
    if (has_rows && has_axis(kernel.ordered_axes, 0) && task.members > 1) {
      const std::int64_t pieces = std::min<std::int64_t>(task.members, most_pieces);
      follow(index, cut_for(kernel, box, pieces, storage_), caller, progress.first(slab + 1));
    } else if (has_rows) {
      caller.call_in_strips(kernel, box);
    }
    progress[slab].set(after_kernel(index));
  }
  std::ranges::fill(caller.arrays_ahead(), nullptr);
}

// A kernel that trails another works on rows that the other took in earlier slabs, and its stencil
// reaches back as far again.
void SlabWalk::wait_for_inputs(int kernel, std::span<const Signal> earlier) const {
  int leader = kernel - 1;
  while (leader >= 0 && pass_.lags[leader] == pass_.lags[kernel]) --leader;
  if (leader < 0) return;
  const std::int64_t slabs = std::min(divide_up(2 * longest_lag_, rows_), std::ssize(earlier));
  for (const Signal& signal : earlier.last(slabs)) signal.wait_until(after_kernel(leader));
}

// Takes each piece as soon as the slab before has done the same one, since all slabs are cut alike.
// This slab's signal is the last of `progress`.
void SlabWalk::follow(int kernel, const Cut& cut, KernelCaller& caller,
                      std::span<Signal> progress) const {
  for (std::uint32_t piece = 0; piece < cut.count(); ++piece) {
    const std::uint32_t done = after_kernel(kernel - 1) + piece + 1;
    if (progress.size() > 1) progress[progress.size() - 2].wait_until(done);
    caller.call_in_strips(pass_.kernels[kernel], cut.piece(piece));
    progress.back().set(done);
  }
}

}  // namespace pdec::runtime
