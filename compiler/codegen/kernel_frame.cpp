#include "compiler/codegen/kernel_frame.h"

#include <algorithm>
#include <cstddef>

#include "compiler/plan/axis_tables.h"
#include "compiler/plan/streams.h"
#include "runtime/abi.h"

namespace pdec {

static_assert(max_axes == PDEC_MAX_AXES);
static_assert(max_fields == PDEC_MAX_FIELDS);

namespace {

// Whether what it checks may not be finite in the padding. Only a folded line hands such values on
// from one leg to the next.
bool checks_beside_padding(const Kernel& kernel) {
  return std::ranges::any_of(kernel.legs, [&](const Leg& leg) {
    const bool is_checked = std::ranges::find_first_of(leg.stores, kernel.checked, {},
                                                       &Store::array) != leg.stores.end();
    return may_spoil_padding(leg) && (is_checked || kernel.folded_unless);
  });
}

}  // namespace

KernelFrame::KernelFrame(Emitter& emit, const Plan& plan, const Kernel& kernel)
    : emit_(emit),
      plan_(plan),
      kernel_(kernel),
      not_finite_(emit, emit.zeros()),
      checks_beside_padding_(checks_beside_padding(kernel)) {
  sort_written_arrays();
  fetch_addresses();
}

void KernelFrame::sort_written_arrays() {
  for (const ArrayId array : written_arrays(kernel_)) written_.insert(array);
  for (const ArrayId array : written_) {
    const Role role = plan_.arrays[array].role;
    if (role == Role::Largest && !kernel_.axes.empty())
      largest_.emplace(array, Var(emit_, emit_.zeros()));
    if (role == Role::Carry) only_final_.insert(array);
    const bool is_crossing = kernel_.crossing && array == kernel_.crossing->carry.array;
    if (role != Role::Largest && role != Role::Folded && !is_crossing)
      written_by_rows_.push_back(array);
  }
  for (const Expr behind : find_all(kernel_, Op::Behind)) only_final_.erase(ArrayId(behind->id));
}

// Addresses and strides are fetched once, at the kernel's entry.
void KernelFrame::fetch_addresses() {
  std::set<ArrayId> used = written_;
  for (const Expr load : find_all(kernel_, Op::Load)) used.emplace(load->id);
  const Pointer arrays = emit_.load_pointer(frame(), offsetof(PdecFrame, arrays));
  const Pointer strides = emit_.load_pointer(frame(), offsetof(PdecFrame, strides));
  scalars_ = emit_.load_pointer(frame(), offsetof(PdecFrame, scalars));
  for (const ArrayId array : used) {
    const AxisSet axes = plan_.arrays[array].axes;
    if (axes.empty()) continue;
    bases_[array] = emit_.load_pointer(arrays, array * sizeof(double*));
    for (const AxisId axis : axes.without(axes.last()).list()) {
      if (strides_.contains({axes, axis})) continue;
      const std::size_t position = PDEC_MAX_AXES * axes.bits() + axis;
      strides_[{axes, axis}] = emit_.load_index(strides, position * sizeof(std::int64_t));
    }
  }
}

// A slot that is not used asks for what the kernel has anyway, which costs less than a test.
void KernelFrame::find_arrays_ahead() {
  const int slots = prefetch_slots(kernel_, plan_);
  if (slots == 0) return;
  const Pointer own = bases_.at(large_arrays(kernel_, plan_).front());
  for (int slot = 0; slot < slots; ++slot) {
    const Pointer given =
        emit_.load_pointer(workspace(), offsetof(PdecWorkspace, ahead) + slot * sizeof(double*));
    ahead_.push_back(emit_.select(is_set(given), given, own));
  }
}

Pointer KernelFrame::scratch() const {
  return emit_.load_pointer(workspace(), offsetof(PdecWorkspace, scratch));
}

Truth KernelFrame::is_prefetching() const {
  return is_set(emit_.load_pointer(workspace(), offsetof(PdecWorkspace, ahead)));
}

std::vector<Pointer> KernelFrame::ahead_of(const Cursor& cursor) {
  const Array grid{.role = Role::Grid, .axes = kernel_.axes};
  std::vector<Pointer> addresses;
  addresses.reserve(ahead_.size());
  for (const Pointer base : ahead_) addresses.push_back(address_from(base, grid, {}, cursor));
  return addresses;
}

Index KernelFrame::begin(AxisId axis) const {
  return emit_.load_index(box(), offsetof(PdecBox, begin) + axis * sizeof(std::int64_t));
}

Index KernelFrame::end(AxisId axis) const {
  return emit_.load_index(box(), offsetof(PdecBox, end) + axis * sizeof(std::int64_t));
}

Index KernelFrame::per_axis(std::size_t member, AxisId axis) const {
  return emit_.load_index(frame(), member + axis * sizeof(std::int64_t));
}

Access KernelFrame::access_to(ArrayId array) const {
  return written_.contains(array) ? Access::Written : Access::ReadOnly;
}

Shape KernelFrame::shape_of(AxisSet axes, const Cursor& cursor) {
  return cursor.lanes && axes.contains(*cursor.lanes) ? Shape::Vector : Shape::Scalar;
}

Pointer KernelFrame::row(ArrayId array, const Offset& offset, const Cursor& cursor) {
  const Array& own = plan_.arrays[array];
  return address_from(bases_.at(array), own, offset, cursor.at(own.axes.last(), emit_.index(0)));
}

// The terms come in the order in which loops change them, so each row has an address that leaves
// the innermost loop, at the cost of one addition.
Pointer KernelFrame::address_from(Pointer base, const Array& array, const Offset& offset,
                                  const Cursor& cursor) {
  const AxisId last = array.axes.last();
  Index start = emit_.index(0);
  for (const AxisId axis : array.axes.without(last).list()) {
    const Index stride = strides_.at({array.axes, axis});
    Index position = cursor.index[axis];
    const int points = offset[axis] + cursor.shift[axis];
    if (points != 0 && array.role == Role::Grid && plan_.wraps(axis)) {
      position = emit_.wrapped(position, points, per_axis(offsetof(PdecFrame, points), axis));
    } else if (points != 0) {
      base = base + stride * points;
    }
    start = start + position * stride;
  }
  return base + start + cursor.index[last] + (offset[last] + cursor.shift[last]);
}

Pointer KernelFrame::address(ArrayId array, const Offset& offset, const Cursor& cursor) {
  if (plan_.arrays[array].axes.empty()) return scalars_ + array.index;
  return address_from(bases_.at(array), plan_.arrays[array], offset, cursor);
}

// A vector as wide as a cache line straddles two whenever it is shifted. Its aligned neighbours and
// a shuffle cost less, except where transposes keep the shuffle unit busy.
Vec KernelFrame::load(ArrayId array, const Offset& offset, const Cursor& cursor) {
  const int width = emit_.width();
  const int shift = cursor.lanes ? (offset[*cursor.lanes] % width + width) % width : 0;
  if (shift != 0 && width == PDEC_ALIGNMENT && !kernel_.sweeps_contiguous_axis()) {
    const Offset low = moved(offset, *cursor.lanes, -shift);
    return emit_.window(load(array, low, cursor),
                        load(array, moved(low, *cursor.lanes, width), cursor), shift);
  }
  return emit_.load(address(array, offset, cursor), shape_of(plan_.arrays[array].axes, cursor),
                    access_to(array));
}

AxisId KernelFrame::axis_across_rows() const {
  return kernel_.crossing ? kernel_.row_axis() : kernel_.sweep.value();
}

Truth KernelFrame::is_first_row(const Cursor& cursor) const {
  return is_end_row(cursor, opposite(direction_of_loop(axis_across_rows())));
}

Truth KernelFrame::is_last_row(const Cursor& cursor) const {
  return is_end_row(cursor, direction_of_loop(axis_across_rows()));
}

// Whether no unknown lies beyond this row in that direction.
Truth KernelFrame::is_end_row(const Cursor& cursor, Direction towards) const {
  const AxisId axis = axis_across_rows();
  const std::size_t outermost = towards == Direction::Ascending
                                    ? offsetof(PdecFrame, last_unknown)
                                    : offsetof(PdecFrame, first_unknown);
  return cursor.index[axis] + cursor.shift[axis] == per_axis(outermost, axis);
}

// A sweep's first row reads a row of zeros, or of `start`. A carry has only one row, which is still
// the old one.
Vec KernelFrame::load_behind(ArrayId array, std::optional<ArrayId> start, const Cursor& cursor) {
  const AxisId axis = axis_across_rows();
  const Cursor behind = cursor.at(axis, cursor.index[axis] - sign_of(direction_of_loop(axis)));
  const Pointer zeros = emit_.load_pointer(frame(), offsetof(PdecFrame, zeros));
  const Truth is_first = is_first_row(cursor);
  if (axis == kernel_.axes.last()) {
    return emit_.load(emit_.select(is_first, zeros, address(array, {}, behind)), Shape::Scalar,
                      Access::Written);
  }
  const Pointer source =
      emit_.select(is_first, start ? row(*start, {}, cursor) : zeros, row(array, {}, behind));
  return emit_.load(source + cursor.index[kernel_.axes.last()], Shape::Vector, Access::Written);
}

Vec KernelFrame::load_geometry(Expr quantity, const Cursor& cursor) {
  const AxisId axis = quantity->axis;
  const std::size_t position = axis * PDEC_QUANTITY_COUNT + tabulated(quantity->quantity);
  Pointer table =
      emit_.load_pointer(frame(), offsetof(PdecFrame, geometry) + position * sizeof(double*));
  switch (quantity->anchor) {
    case Anchor::Here: table = table + cursor.index[axis] + cursor.shift[axis]; break;
    case Anchor::FirstPoint: break;
    case Anchor::LastPoint:
      table = table + (per_axis(offsetof(PdecFrame, points), axis) - 1);
      break;
  }
  return emit_.load(table + quantity->offset[axis], shape_of(quantity->axes, cursor),
                    Access::ReadOnly);
}

void KernelFrame::store(ArrayId array, const Cursor& cursor, Vec value) {
  if (const auto largest = largest_.find(array); largest != largest_.end()) {
    const Var& size = largest->second;
    return size.set(emit_.larger_size(size.get(), without_padding(value, cursor)));
  }
  if (shape_of(plan_.arrays[array].axes, cursor) == Shape::Vector) value = emit_.widened(value);
  const auto write = [&] { emit_.store(address(array, {}, cursor), value); };
  if (only_final_.contains(array)) return emit_.when(is_last_row(cursor), write);
  write();
  if (std::ranges::count(kernel_.checked, array) == 0) return;
  if (checks_beside_padding_) value = without_padding(value, cursor);
  not_finite_.set(emit_.note_if_not_finite(not_finite_.get(), value));
}

Vec KernelFrame::without_padding(Vec value, const Cursor& cursor) {
  const AxisId axis = kernel_.axes.last();
  return emit_.keep_lanes(emit_.widened(value), end(axis) - cursor.index[axis]);
}

void KernelFrame::for_each(AxisSet axes, const Cursor& outer,
                           const std::function<void(const Cursor&)>& body) {
  if (axes.empty()) return body(outer);
  const AxisId axis = axes.list().front();
  const auto inner = [&](Index position) {
    for_each(axes.without(axis), outer.at(axis, position), body);
  };
  emit_.loop(direction_of_loop(axis), begin(axis), end(axis), 1, inner);
}

Direction KernelFrame::direction_of_loop(AxisId axis) const {
  return kernel_.direction_along(axis).value_or(kernel_.legs[0].direction);
}

// No loop has a remainder: its last vector runs on into the padding, which is cleared here.
void KernelFrame::finish_row(const Cursor& cursor) {
  if (kernel_.is_lowered && kernel_.sweeps_contiguous_axis()) return;  // it goes point by point
  const AxisId axis = kernel_.axes.last();
  const Index last = emit_.last_of(begin(axis), end(axis), emit_.width());
  for (const ArrayId array : written_by_rows_) {
    const Pointer start = row(array, {}, cursor);
    const Vec tail = emit_.load(start + last, Shape::Vector, Access::Written);
    emit_.store(start + last, emit_.keep_lanes(tail, end(axis) - last));
    if (plan_.arrays[array].role == Role::Grid && plan_.wraps(axis)) wrap_row(start, axis);
  }
}

void KernelFrame::clear_tail(Index written_end) {
  const AxisId axis = kernel_.axes.last();
  const int width = emit_.width();
  const Index first = emit_.last_of(begin(axis), end(axis), width) + width;
  emit_.loop(Direction::Ascending, first, written_end + width, width, [&](Index column) {
    for (const ArrayId array : written_by_rows_)
      emit_.store(bases_.at(array) + column, emit_.zeros());
  });
}

// Nearest first, so that a halo longer than the row itself comes out right.
void KernelFrame::wrap_row(Pointer row, AxisId axis) {
  const Pointer after = row + end(axis);
  for (int distance = 0; distance < plan_.axes[axis].halo; ++distance) {
    emit_.store(after + distance, emit_.load(row + distance, Shape::Scalar, Access::Written));
    emit_.store(row + (-1 - distance),
                emit_.load(after + (-1 - distance), Shape::Scalar, Access::Written));
  }
}

void KernelFrame::finish() {
  for (const auto& [array, size] : largest_) emit_.raise(scalars_ + array.index, size.get());
  emit_.return_whether_any(not_finite_.get());
}

}  // namespace pdec
