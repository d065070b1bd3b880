#include "compiler/plan/tables.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "compiler/discretize/geometry.h"
#include "dsl/fingerprint.h"

namespace pdec {
namespace {

// The lowest offset at which `value` reads the geometry, along each axis.
Offset lowest_offsets(Expr value) {
  Offset lowest{};
  AxisSet seen;
  for (const Expr place : find_all(value, Op::Geometry)) {
    if (place->anchor != Anchor::Here) continue;
    const int points = place->offset[place->axis];
    lowest[place->axis] =
        seen.contains(place->axis) ? std::min(lowest[place->axis], points) : points;
    seen |= AxisSet(place->axis);
  }
  return lowest;
}

Offset opposite(Offset offset) {
  for (int& points : offset) points = -points;
  return offset;
}

}  // namespace

// Terms that share their per-point factor are added up before it multiplies them. What is the same
// along a row is computed once for the row.
Expr Tables::weighted_sum(const std::vector<Term>& terms) {
  std::vector<Expr> per_point_factors;
  ExprMap<LinearForm> groups;
  for (const auto& [coefficient, value] : terms) {
    for (const Product& product : separator_.separate(coefficient)) {
      const Factors factors = tabulate(product);
      if (!groups.contains(factors.per_point)) per_point_factors.push_back(factors.per_point);
      groups[factors.per_point].add(factors.per_row, value);
    }
  }
  Expr sum;
  for (const Expr per_point : per_point_factors) {
    Expr group;
    for (const auto& [per_row, value] : groups[per_point].terms()) {
      group = multiply_add(per_row, value, group);
    }
    sum = multiply_add(per_point, group, sum);
  }
  return sum;
}

Tables::Factors Tables::tabulate(const Product& product) {
  // A constant times one short table is one short table.
  if (product.size() == 2 && product.begin()->first == Dependence{} &&
      product.rbegin()->first.axes.size() <= 1) {
    const auto& [dependence, value] = *product.rbegin();
    return tabulate(Product{{dependence, product.begin()->second * value}});
  }
  Factors factors;
  for (const auto& [dependence, value] : product) {
    (value->axes.contains(contiguous_) ? factors.per_point : factors.per_row) *= tabulate(value);
  }
  return factors;
}

// A table over several axes also serves its copies that are moved by whole points: the
// conductivity at a point's upper face is that at its neighbour's lower one.
Expr Tables::tabulate(Expr value) {
  if (value.is(Op::Number)) return value;
  const bool has_opposite =
      value->axes.empty() && positions_.contains({Dependence::of(value), fingerprint(-value)});
  if (has_opposite && !is_identically_zero(value)) return -tabulate(-value);
  const bool is_shared = value->axes.size() > 1;
  const Offset start = is_shared ? lowest_offsets(value) : Offset{};
  const Identity identity{Dependence::of(value), fingerprint(shifted(value, opposite(start)))};
  const auto [entry, is_new] = positions_.emplace(identity, tables_.size());
  if (!is_new) {
    Table& table = tables_[entry->second];
    Offset offset = is_shared ? opposite(lowest_offsets(table.value)) : Offset{};
    for (int axis = 0; axis < max_axes; ++axis) {
      offset[axis] += start[axis];
      table.before[axis] = std::max(table.before[axis], -offset[axis]);
      table.after[axis] = std::max(table.after[axis], offset[axis]);
    }
    return arrays_.load(table.array, offset);
  }
  const bool is_scalar = value->axes.empty();
  const ArrayId array =
      arrays_.add({.name = fmt::format("{}{}", is_scalar ? "c" : "T", tables_.size()),
                   .role = is_scalar ? Role::Scalar : Role::Table,
                   .axes = value->axes,
                   .meaning = "a coefficient, a source or a boundary value"});
  tables_.push_back({array, value});
  return arrays_.load(array);
}

std::vector<Kernel> Tables::kernels(When when) const {
  std::map<std::tuple<int, AxisSet, Offset, Offset>, std::vector<Store>> groups;
  for (const Table& table : tables_) {
    if (table.value->has_time != (when == When::EveryStep)) continue;
    const AxisSet axes = table.value->axes;
    groups[{axes.size(), axes, table.before, table.after}].push_back({table.array, table.value});
  }
  std::vector<Kernel> kernels;
  for (const auto& [key, stores] : groups) {
    const auto& [size, axes, before, after] = key;
    kernels.push_back(formula_kernel(axes.empty() ? "numbers" : "tables", axes, stores));
    kernels.back().before = before;
    kernels.back().after = after;
  }
  return kernels;
}

}  // namespace pdec
