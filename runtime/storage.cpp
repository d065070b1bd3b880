#include "runtime/storage.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "runtime/memory.h"

namespace pdec::runtime {
namespace {

constexpr double line = PDEC_ALIGNMENT;

// Vectors run past the end of an array's last row by less than this.
constexpr double overrun = 2 * PDEC_MOST_LINES;

double whole_lines(double doubles) { return line * std::ceil(doubles / line); }

// Rows that lie an odd number of cache lines apart use all of the cache's sets.
double odd_lines(double doubles) {
  const double lines = std::ceil(doubles / line);
  return line * (lines >= 8 && std::fmod(lines, 2) == 0 ? lines + 1 : lines);
}

}  // namespace

Storage::Storage(const PdecDescriptor& descriptor, Given given, Contents contents)
    : descriptor_(descriptor),
      given_(std::move(given)),
      cut_axis_(contents == Contents::All ? descriptor.cut_axis : PDEC_NONE),
      scalars_(constants_of(descriptor, given_)),
      arrays_(descriptor.array_count),
      strides_(std::size_t{PDEC_MAX_AXES} << descriptor.axis_count),
      frame_(frame_of_constants(scalars_.data(), lookups_)) {
  frame_.arrays = arrays_.data();
  frame_.strides = strides_.data();
  const Refinement refinement = given_.refinement;
  const std::span descriptions(descriptor.axes, descriptor.axis_count);
  std::vector<AxisSize> sizes;
  for (const PdecAxis& axis : descriptions) {
    sizes.push_back(size_of_axis(axis, scalars_.data(), refinement.in_space));
  }
  if (is_cut()) {
    Range& unknowns = sizes[cut_axis_].unknowns;
    unknowns = slab_ = part_of(unknowns, ranks().rank(), ranks().count());
  }
  allocate_arrays(sizes, contents);
  for (const PdecAxis& axis : descriptions) axes_.emplace_back(axis, frame_, refinement.in_space);
  describe_axes();
}

std::unique_ptr<Storage> Storage::outline() const {
  Given alone = given_;
  alone.ranks = std::make_shared<Ranks>();
  std::unique_ptr<Storage> whole(new Storage(descriptor_, std::move(alone), Contents::Outline));
  std::ranges::copy(scalars_, whole->scalars_.begin());
  return whole;
}

// Sizes are doubles until they are known to fit in memory, so that none can overflow.
Storage::Extent Storage::lay_out(std::uint32_t axes, const std::vector<AxisSize>& sizes) {
  Extent extent{.margin = overrun, .size = 1};
  bool is_contiguous = true;
  for (int axis = axis_count() - 1; axis >= 0; --axis) {
    if (!has_axis(axes, axis)) continue;
    const PdecAxis& description = descriptor_.axes[axis];
    const double stride = is_contiguous ? 1 : odd_lines(extent.size);
    strides_[std::size_t{PDEC_MAX_AXES} * axes + axis] =
        static_cast<std::int64_t>(std::min(stride, 1e18));
    double length = static_cast<double>(sizes[axis].unknowns.size()) + description.halo;
    // A slab, and a row that wraps, need room of their own on both sides.
    if (axis == cut_axis_ || (is_contiguous && description.is_periodic != 0))
      length = (is_contiguous ? whole_lines(length) : length) + description.halo;
    extent.margin += stride * description.halo;
    extent.size = stride * length;
    is_contiguous = false;
  }
  extent.margin = whole_lines(extent.margin);
  if (axis_count() == 1) extent.size += static_cast<int>(PDEC_FOLD_OVERRUN);
  extent.size = odd_lines(extent.size + 2 * extent.margin);
  return extent;
}

void Storage::allocate_arrays(const std::vector<AxisSize>& sizes, Contents contents) {
  const auto has_memory = [&](const PdecArray& array) {
    return array.axes != 0 && (contents == Contents::All || array.is_row != 0);
  };
  double longest = 0;
  double geometry = 0;
  for (const AxisSize& size : sizes) {
    longest = std::max(longest, static_cast<double>(size.points));
    geometry += (PDEC_QUANTITY_COUNT + 1) * static_cast<double>(size.points);
  }
  std::vector<double> lengths = {whole_lines(longest + 2 * overrun)};  // the row of zeros is first
  std::vector<std::pair<int, double>> margins;                         // of the arrays after it
  for (int id = 0; id < descriptor_.array_count; ++id) {
    if (!has_memory(descriptor_.arrays[id])) continue;
    const Extent extent = lay_out(descriptor_.arrays[id].axes, sizes);
    lengths.push_back(extent.size);
    margins.emplace_back(id, extent.margin);
  }
  check_memory(std::accumulate(lengths.begin(), lengths.end(), geometry) * sizeof(double),
               is_cut() ? "this part of the grid" : "this grid", descriptor_.axes[0].count_site,
               ranks().count_on_machine());

  const std::vector<double*> starts = allocate(lengths);
  auto start = starts.begin();
  frame_.zeros = *start++ + PDEC_ALIGNMENT - descriptor_.axes[axis_count() - 1].is_fixed[0];
  for (const auto& [id, margin] : margins) {
    auto origin = static_cast<std::int64_t>(margin);
    for (int axis = 0; axis < axis_count(); ++axis)
      origin -= stride(descriptor_.arrays[id].axes, axis) * sizes[axis].unknowns.begin;
    arrays_[id] = *start++ + origin;
  }
}

// Within one block, arrays of odd lengths begin in different sets of the cache.
std::vector<double*> Storage::allocate(const std::vector<double>& lengths) {
  if (!given_.keeps_arrays_apart)
    memory_.emplace_back(static_cast<std::size_t>(std::reduce(lengths.begin(), lengths.end())));
  std::vector<double*> starts;
  std::size_t taken = 0;
  for (const double length : lengths) {
    const auto doubles = static_cast<std::size_t>(length);
    starts.push_back(given_.keeps_arrays_apart ? memory_.emplace_back(doubles).data()
                                               : memory_.front().data() + taken);
    taken += doubles;
  }
  return starts;
}

void Storage::describe_axes() {
  const PdecBox own = all_unknowns();
  for (int index = 0; index < axis_count(); ++index) {
    const Axis& axis = axes_[index];
    frame_.points[index] = axis.points().end;
    frame_.first_unknown[index] = own.begin[index];
    frame_.last_unknown[index] = own.end[index] - 1;
    for (int quantity = 0; quantity < PDEC_QUANTITY_COUNT; ++quantity) {
      frame_.geometry[index][quantity] = axis.table(static_cast<PdecQuantity>(quantity));
    }
  }
}

std::int64_t Storage::offset(int id, const Point& point) const {
  std::int64_t doubles = 0;
  for (int axis = 0; axis < axis_count(); ++axis) {
    doubles += point[axis] * stride(descriptor_.arrays[id].axes, axis);
  }
  return doubles;
}

void Storage::copy_grid(const Storage& source, int from, int to) {
  if (is_empty(all_unknowns())) return;
  const Range columns = range_of(all_unknowns(), axis_count() - 1);
  for_each_point(all_unknowns(), axis_count() - 1, [&](const Point& row) {
    std::copy_n(source.address(from, row) + columns.begin, columns.size(),
                address(to, row) + columns.begin);
  });
  wrap_rows(to);
}

void Storage::move_halfway(int grid, int towards) {
  if (is_empty(all_unknowns())) return;
  for_each_point(all_unknowns(), axis_count(), [&](const Point& point) {
    *address(grid, point) = (value(grid, point) + value(towards, point)) / 2;
  });
  wrap_rows(grid);
}

void Storage::wrap_rows(int grid) {
  if (!axes_.back().is_periodic() || cut_axis_ == axis_count() - 1) return;
  const std::int64_t length = axes_.back().points().size();
  for_each_point(all_unknowns(), axis_count() - 1, [&](const Point& point) {
    double* row = address(grid, point);
    for (int distance = 0; distance < descriptor_.axes[axis_count() - 1].halo; ++distance) {
      row[length + distance] = row[distance];
      row[-1 - distance] = row[length - 1 - distance];
    }
  });
}

std::optional<int> Storage::neighbour(int direction) const {
  const int rank = ranks().rank() + direction;
  if (axes_[cut_axis_].is_periodic()) return wrapped(rank, ranks().count());
  return rank >= 0 && rank < ranks().count() ? std::optional(rank) : std::nullopt;
}

int Storage::owner_of(const Point& point) const {
  if (!is_cut()) return 0;
  const Range all = axes_[cut_axis_].unknowns();
  const std::int64_t row = std::clamp(point[cut_axis_], all.begin, all.end - 1) - all.begin;
  const std::int64_t fewest = all.size() / ranks().count();
  const std::int64_t longer = all.size() % ranks().count();
  return static_cast<int>(std::max(row / (fewest + 1), (row - longer) / fewest));
}

PdecBox Storage::own_part(PdecBox box) const {
  if (!is_cut()) return box;
  std::int64_t& begin = box.begin[cut_axis_];
  std::int64_t& end = box.end[cut_axis_];
  if (!ranks().is_first()) begin = std::max(begin, slab_.begin);
  if (ranks().rank() + 1 < ranks().count()) end = std::min(end, slab_.end);
  end = std::max(begin, end);
  return box;
}

PdecBox Storage::unknowns(std::uint32_t axes) const {
  PdecBox box{};
  for (int axis = 0; axis < PDEC_MAX_AXES; ++axis) {
    Range range{0, 1};
    if (has_axis(axes, axis)) range = axis == cut_axis_ ? slab_ : axes_[axis].unknowns();
    box.begin[axis] = range.begin;
    box.end[axis] = range.end;
  }
  return box;
}

Range Storage::points_between(std::span<const std::uint32_t, 2> fixed_ends, int axis) const {
  return {has_axis(fixed_ends[0], axis) ? 1 : 0,
          axes_[axis].points().end - (has_axis(fixed_ends[1], axis) ? 1 : 0)};
}

PdecBox Storage::unknowns_of(const PdecField& field) const {
  PdecBox box = all_unknowns();
  for (int axis = 0; axis < axis_count(); ++axis) {
    const Range range = points_between(field.fixed_ends, axis);
    box.begin[axis] = range.begin;
    box.end[axis] = range.end;
  }
  return box;
}

}  // namespace pdec::runtime
