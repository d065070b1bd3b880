#include "runtime/storage.h"

#include <sys/mman.h>

#include <algorithm>
#include <cmath>
#include <new>

#include "runtime/failure.h"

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

Block::Block(std::size_t doubles) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t wanted = std::max<std::size_t>(doubles, 1) * sizeof(double);
  const std::size_t alignment =
      wanted >= huge_page / 4 ? huge_page : PDEC_ALIGNMENT * sizeof(double);
  const std::size_t bytes = (wanted + alignment - 1) / alignment * alignment;
  data_.reset(static_cast<double*>(std::aligned_alloc(alignment, bytes)));
  if (!data_) throw std::bad_alloc();
  // Only advice: huge pages spare page faults now, and misses of the TLB later.
  if (alignment == huge_page) madvise(data_.get(), bytes, MADV_HUGEPAGE);
  std::fill_n(data_.get(), doubles, 0.0);
}

Storage::Storage(const PdecDescriptor& descriptor, Given given)
    : descriptor_(descriptor),
      given_(std::move(given)),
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
  allocate_arrays(sizes);
  for (const PdecAxis& axis : descriptions) axes_.emplace_back(axis, frame_, refinement.in_space);
  describe_axes();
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
    // A row that wraps needs room of its own on both sides.
    if (is_contiguous && description.is_periodic != 0)
      length = whole_lines(length) + description.halo;
    extent.margin += stride * description.halo;
    extent.size = stride * length;
    is_contiguous = false;
  }
  extent.margin = whole_lines(extent.margin);
  if (axis_count() == 1) extent.size += static_cast<int>(PDEC_FOLD_OVERRUN);
  extent.size = odd_lines(extent.size + 2 * extent.margin);
  return extent;
}

void Storage::allocate_arrays(const std::vector<AxisSize>& sizes) {
  double longest = 0;
  double geometry = 0;
  for (const AxisSize& size : sizes) {
    longest = std::max(longest, static_cast<double>(size.points));
    geometry += (PDEC_QUANTITY_COUNT + 1) * static_cast<double>(size.points);
  }
  std::vector<double> starts(descriptor_.array_count);
  double total = whole_lines(longest + 2 * overrun);  // the row of zeros
  for (int id = 0; id < descriptor_.array_count; ++id) {
    if (descriptor_.arrays[id].axes == 0) continue;
    const Extent extent = lay_out(descriptor_.arrays[id].axes, sizes);
    starts[id] = total + extent.margin;
    total += extent.size;
  }
  check_memory((total + geometry) * sizeof(double), "this grid", descriptor_.axes[0].count_site);
  memory_ = Block(static_cast<std::size_t>(total));

  frame_.zeros = memory_.data() + PDEC_ALIGNMENT - sizes.back().unknowns.begin;
  for (int id = 0; id < descriptor_.array_count; ++id) {
    const std::uint32_t axes = descriptor_.arrays[id].axes;
    auto origin = static_cast<std::int64_t>(starts[id]);
    for (int axis = 0; axis < axis_count(); ++axis)
      origin -= stride(axes, axis) * sizes[axis].unknowns.begin;
    arrays_[id] = memory_.data() + origin;
  }
}

void Storage::describe_axes() {
  for (int index = 0; index < axis_count(); ++index) {
    const Axis& axis = axes_[index];
    frame_.points[index] = axis.points().end;
    frame_.first_unknown[index] = axis.unknowns().begin;
    frame_.last_unknown[index] = axis.unknowns().end - 1;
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
  const Range columns = axes_.back().unknowns();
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
  if (!axes_.back().is_periodic()) return;
  const std::int64_t length = axes_.back().points().size();
  for_each_point(all_unknowns(), axis_count() - 1, [&](const Point& point) {
    double* row = address(grid, point);
    for (int distance = 0; distance < descriptor_.axes[axis_count() - 1].halo; ++distance) {
      row[length + distance] = row[distance];
      row[-1 - distance] = row[length - 1 - distance];
    }
  });
}

PdecBox Storage::unknowns(std::uint32_t axes) const {
  PdecBox box{};
  for (int axis = 0; axis < PDEC_MAX_AXES; ++axis) {
    const Range range = has_axis(axes, axis) ? axes_[axis].unknowns() : Range{0, 1};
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

bool contains(const PdecBox& box, const Point& point) {
  for (int axis = 0; axis < PDEC_MAX_AXES; ++axis) {
    if (point[axis] < box.begin[axis] || point[axis] >= box.end[axis]) return false;
  }
  return true;
}

PdecBox row_through(const Point& point, int last, Range columns) {
  PdecBox box{};
  for (int axis = 0; axis < last; ++axis) {
    box.begin[axis] = point[axis];
    box.end[axis] = point[axis] + 1;
  }
  box.begin[last] = columns.begin;
  box.end[last] = columns.end;
  return box;
}

bool is_empty(const PdecBox& box) {
  for (int axis = 0; axis < PDEC_MAX_AXES; ++axis) {
    if (box.begin[axis] >= box.end[axis]) return true;
  }
  return false;
}

}  // namespace pdec::runtime
