#include "compiler/check/grid/sampler.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "compiler/plan/axis_tables.h"

namespace pdec::check {
namespace {

std::vector<std::int64_t> spread_over(runtime::Range range, double count,
                                      std::int64_t beside_each_end) {
  std::set<std::int64_t> points;
  for (std::int64_t inward = 0; inward < std::min(beside_each_end, range.size()); ++inward) {
    points.insert({range.begin + inward, range.end - 1 - inward});
  }
  count = std::max(1.0, count);
  for (int index = 0; index < count; ++index) {
    const double share = (index + 0.5) / std::ceil(count);
    points.insert(range.begin + std::llround(share * static_cast<double>(range.size() - 1)));
  }
  return {points.begin(), points.end()};
}

}  // namespace

Selection::Selection(const runtime::Storage& storage, double most_points) : storage_(&storage) {
  std::vector<double> sizes;
  for (const runtime::Axis& axis : storage.axes()) {
    sizes.push_back(static_cast<double>(axis.unknowns().size()));
  }
  // Short axes are taken whole, and leave their share to the others.
  std::ranges::sort(sizes);
  double share = most_points;
  for (std::size_t index = 0; index < sizes.size(); ++index) {
    share = std::pow(most_points, 1 / static_cast<double>(sizes.size() - index));
    if (sizes[index] > share) break;
    most_points /= std::max(1.0, sizes[index]);
  }
  for (const runtime::Axis& axis : storage.axes()) {
    const runtime::Range range = axis.unknowns();
    std::vector<std::int64_t>& points = points_.emplace_back();
    if (static_cast<double>(range.size()) > share) {
      // On many axes there is room for few.
      const std::int64_t beside_each_end = share > 16 ? 3 : 1;
      points =
          spread_over(range, share - 2 * static_cast<double>(beside_each_end), beside_each_end);
    } else {
      for (std::int64_t point = range.begin; point < range.end; ++point) points.push_back(point);
    }
    is_whole_ = is_whole_ && std::ssize(points) == range.size();
  }
}

Selection Selection::slab(const Subject& subject) {
  Selection selection(subject.storage());
  const PdecBox own = subject.solver.storage().all_unknowns();
  for (const AxisId id : selection.axes()) {
    std::erase_if(selection.points_[id], [&](std::int64_t point) {
      return point < own.begin[id] || point >= own.end[id];
    });
  }
  return selection;
}

Selection Selection::lines(const runtime::Storage& storage, AxisId axis) {
  Selection selection(storage);
  const double most_lines =
      std::clamp(6000.0 / static_cast<double>(selection.points_[axis].size()), 3.0, 25.0);
  const double across = std::pow(most_lines, 1.0 / std::max(1, selection.axis_count() - 1));
  for (const AxisId other : selection.axes()) {
    if (other == axis) continue;
    selection.points_[other] = spread_over(selection.axis(other).unknowns(), across, 0);
    selection.is_whole_ = false;
  }
  return selection;
}

Place Selection::extents() const {
  Place extents = unit_extents();
  for (const AxisId id : axes()) extents[id] = std::ssize(points_[id]);
  return extents;
}

Place Selection::middle() const {
  Place place = extents();
  for (std::int64_t& position : place) position /= 2;
  return place;
}

runtime::Point Selection::point_at(const Place& place) const {
  runtime::Point point{};
  for (std::size_t id = 0; id < points_.size(); ++id) point[id] = points_[id][place[id]];
  return point;
}

Table Selection::along(AxisId axis, const std::function<double(std::int64_t)>& value) const {
  std::vector<double> values(points_[axis].size());
  std::ranges::transform(points_[axis], values.begin(), value);
  if (std::ranges::count(values, values.front()) == std::ssize(values)) return values.front();
  return {axis, std::move(values)};
}

Table Selection::has_neighbour(const Offset& offset) const {
  Table is_inside = 1;
  for (const AxisId id : axes_of(offset).list()) {
    if (axis(id).is_periodic()) continue;
    const runtime::Range range = axis(id).unknowns();
    is_inside = is_inside * along(id, [&](std::int64_t point) {
                  return point + offset[id] >= range.begin && point + offset[id] < range.end;
                });
  }
  return is_inside;
}

Table Selection::has_both_neighbours(AxisId axis, int distance) const {
  return has_neighbour(moved({}, axis, distance)) * has_neighbour(moved({}, axis, -distance));
}

Table Selection::volumes() const {
  Table product = 1;
  for (const AxisId id : axes()) {
    const Table widths = along(id, [&](std::int64_t point) { return axis(id).volume(point); });
    const bool is_even = widths.highest() <= (1 + 1e-9) * widths.lowest();
    product = product * (is_even ? widths.lowest() : widths);
  }
  return product;
}

// A large table is kept only if it is costly to compute again, so that memory stays at a few grids.
Table Sampler::operator()(Expr e) {
  constexpr std::size_t small = 100'000;
  if (const auto found = known_.find(e); found != known_.end()) return found->second;
  Table value = compute(e);
  if (value.stored_values().size() <= small || e.is(Op::Sampled) || e.is(Op::Root)) {
    known_.emplace(e, value);
  }
  return value;
}

Table Sampler::compute(Expr e) {
  switch (e->op) {
    case Op::Number: return e->number;
    case Op::Time: return time_;
    case Op::Parameter:
    case Op::TimeStep:
    case Op::Refinement:
    case Op::Spread:
    case Op::OperatorNumber: return subject_.number(e);
    case Op::Geometry: return geometry(e);
    case Op::Lookup: return lookup(e);
    case Op::GridValue:
    case Op::Iterate: return field_value(e);
    case Op::Sampled:
    case Op::Frozen: return (*this)(e.operand(0));
    case Op::Sum: return sum(e);
    case Op::Root: return root(e);
    default: return arithmetic(e);
  }
}

// Any other operation, such as a spectral derivative of the solution, gives no number.
Table Sampler::arithmetic(Expr e) {
  if (e->operands.empty()) return NAN;
  const Table a = (*this)(e.operand(0));
  const Table b = e->operands.size() > 1 ? (*this)(e.operand(1)) : 0;
  switch (e->op) {
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Divide: return a / b;
    case Op::Where: return only_where(a, b);
    case Op::If:
      return only_where(a, b) + only_where(a.map(std::logical_not()), (*this)(e.operand(2)));
    default:
      return Table::combine(a, b, [&](double first, double second) {
        return apply_arithmetic(e->op, e->function, std::array{first, second}).value_or(NAN);
      });
  }
}

Table Sampler::geometry(Expr quantity) const {
  const runtime::Axis& axis = selection_.axis(quantity->axis);
  const double* table =
      axis.table(tabulated(quantity->quantity)) + quantity->offset[quantity->axis];
  switch (quantity->anchor) {
    case Anchor::FirstPoint: return table[0];
    case Anchor::LastPoint: return table[axis.points().end - 1];
    case Anchor::Here: break;
  }
  return selection_.along(quantity->axis, [&](std::int64_t point) { return table[point]; });
}

Table Sampler::lookup(Expr e) {
  std::vector<Table> arguments;
  Place extents = unit_extents();
  for (const Expr operand : e->operands)
    extents = common_extents(extents, arguments.emplace_back((*this)(operand)).extents());
  const PdecFrame& frame = subject_.storage().frame();
  std::vector<double> values(arguments.size());
  return Table::of(extents, [&](const Place& place) {
    for (std::size_t index = 0; index < values.size(); ++index)
      values[index] = arguments[index].at(place);
    frame.look_up(&frame, e->id, e->slopes, 1, values.data());
    return values.front();
  });
}

// Each value comes from the rank that has it.
Table Sampler::field_value(Expr value) const {
  const runtime::Storage& storage = subject_.solver.storage();
  const PdecField& field = storage.fields()[value->id];
  const PdecBox unknowns = storage.unknowns_of(field);
  const double beyond = value.is(Op::Iterate) ? 0 : NAN;
  std::vector<double> values;
  values.reserve(count_of(selection_.extents()));
  for_each_place(selection_.extents(), [&](const Place& place) {
    runtime::Point point = selection_.point_at(place);
    for (int id = 0; id < selection_.axis_count(); ++id) {
      const runtime::Axis& axis = storage.axes()[id];
      point[id] += value->offset[id];
      if (axis.is_periodic()) point[id] = runtime::wrapped(point[id], axis.points().size());
    }
    if (!runtime::contains(unknowns, point)) return values.push_back(beyond);
    values.push_back(storage.owns(point) ? storage.value(field.grid_id, point) : 0);
  });
  storage.ranks().combine(values, runtime::Combination::Sum);
  return Table::of_values(selection_.extents(), std::move(values));
}

Table Sampler::sum(Expr e) {
  const double from = (*this)(e.operand(0)).highest();
  const double to = (*this)(e.operand(1)).highest();
  Table total = 0;
  for (long counter = std::lround(from); counter <= std::lround(to); ++counter) {
    Sampler body = *this;
    std::erase_if(body.known_, [&](const auto& known) {
      return ((known.first->free_counters >> e->id) & 1U) != 0;
    });
    body.known_.emplace(leaf(Op::Counter, e->id), static_cast<double>(counter));
    total = total + body(e.operand(2));
  }
  return total;
}

// The operands are those of Op::Root: where it is needed, the first guesses, and their corrections.
Table Sampler::root(Expr e) {
  constexpr int most_rounds = 200;
  const int count = static_cast<int>(e->operands.size() / 2);
  const Table is_needed = (*this)(e.operand(0));
  std::vector<Table> trials;
  trials.reserve(count);
  for (int index = 0; index < count; ++index) trials.push_back((*this)(e.operand(1 + index)));
  for (int round = 0; round < most_rounds; ++round) {
    Sampler body = *this;
    std::erase_if(body.known_, [](const auto& known) { return known.first->has_trial; });
    for (int index = 0; index < count; ++index) {
      body.known_.emplace(leaf(Op::Trial, index), trials[index]);
    }
    bool is_unsettled = false;
    for (int index = 0; index < count; ++index) {
      const Table step = only_where(is_needed, body(e.operand(1 + count + index)));
      trials[index] = trials[index] + step;
      const Table excess =
          abs(step) - 1e-9 * (abs(trials[index]) + abs(body(e.operand(1 + index))));
      is_unsettled |= excess.highest_number() > 0;
    }
    if (!is_unsettled) return trials[e->id];
  }
  return NAN;
}

}  // namespace pdec::check
