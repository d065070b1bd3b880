#include "compiler/plan/tables.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "compiler/discretize/geometry.h"
#include "compiler/plan/sums.h"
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

}  // namespace

Expr Tables::weighted_sum(const std::vector<Term>& terms) {
  const auto is_state = [](Expr e) { return e.is(Op::Load) || e.is(Op::Trial); };
  std::vector<Term> plain;
  std::vector<Term> products;
  for (const Term& term : terms) {
    if (!term.coefficient->has_state()) {
      plain.push_back(term);
    } else if (!term.atom.is_number(1)) {
      products.push_back({coefficient(term.coefficient), term.atom});
    } else {
      const LinearForm form = linear_form_in(term.coefficient, is_state);
      for (const auto& [weight, atom] : form.terms()) {
        plain.push_back({weight, with_tabulated_operands(atom)});
      }
      plain.push_back({form.constant(), 1});
    }
  }
  Expr sum = sum_with_tables(plain);
  for (const auto& [factor, value] : products) sum = multiply_add(factor, value, sum);
  return sum;
}

Expr Tables::with_tabulated_operands(Expr atom) {
  if (const auto known = atoms_.find(atom); known != atoms_.end()) return known->second;
  std::vector<Expr> operands = atom->operands;
  for (Expr& operand : operands) operand = coefficient(operand);
  return atoms_[atom] = with_operands(atom, std::move(operands));
}

// What is the same along a row is computed once for the row.
Expr Tables::sum_with_tables(const std::vector<Term>& terms) {
  StencilSum sum(contiguous_);
  for (const auto& [coefficient, value] : terms) {
    for (const Product& product : separator_.separate(coefficient)) {
      const Factors factors = tabulate(product);
      sum.add(factors.per_point, factors.per_row, value);
    }
  }
  return sum.to_expr();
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
    Expr& factor = value->axes.contains(contiguous_) ? factors.per_point : factors.per_row;
    factor *= tabulate(value);
  }
  return factors;
}

// A table over several axes also serves its copies that are moved by whole points: the
// conductivity at a point's upper face is that at its neighbour's lower one.
Expr Tables::tabulate(Expr value) {
  if (value.is(Op::Number)) return value;
  const bool has_opposite =
      value->axes.size() <= 1 && tables_.contains({Dependence::of(value), fingerprint(-value)});
  if (has_opposite && !is_identically_zero(value)) return -tabulate(-value);
  const bool is_shared = value->axes.size() > 1;
  const Offset start = is_shared ? lowest_offsets(value) : Offset{};
  const Identity identity{Dependence::of(value), fingerprint(shifted(value, opposite(start)))};
  if (const auto known = tables_.find(identity); known != tables_.end()) {
    return is_shared ? load_moved(known->second, start) : arrays_.load(known->second.array);
  }
  const bool is_scalar = value->axes.empty();
  const ArrayId array =
      arrays_.add({.name = fmt::format("{}{}", is_scalar ? "c" : "T", table_count_++),
                   .role = is_scalar ? Role::Scalar : Role::Table,
                   .axes = value->axes,
                   .fault = "a coefficient, a source or a boundary value is not finite"});
  tables_.emplace(identity, Table{array, value});
  return arrays_.load(array);
}

// Reads the copy whose lowest offsets are `start`, and widens the table to hold it.
Expr Tables::load_moved(Table& table, const Offset& start) {
  Offset offset = opposite(lowest_offsets(table.value));
  for (int axis = 0; axis < max_axes; ++axis) {
    offset[axis] += start[axis];
    table.before[axis] = std::max(table.before[axis], -offset[axis]);
    table.after[axis] = std::max(table.after[axis], offset[axis]);
  }
  return arrays_.load(table.array, offset);
}

Expr Tables::inverse_entry(Expr value) {
  if (value->has_state()) return coefficient(value);
  const std::size_t known_arrays = arrays_.all().size();
  const Expr reciprocal = coefficient(value);
  for (std::size_t id = known_arrays; id < arrays_.all().size(); ++id) {
    arrays_.set_fault(ArrayId(id), "a stage's matrix has a zero pivot on its diagonal");
  }
  return reciprocal;
}

std::vector<Kernel> Tables::take_kernels(When when) {
  const auto is_due = [&](const std::pair<const Identity, Table>& entry) {
    return entry.first.dependence.time == (when == When::EveryStep);
  };
  std::map<std::tuple<int, AxisSet, Offset, Offset>, std::vector<Store>> groups;
  for (const auto& entry : tables_) {
    if (!is_due(entry)) continue;
    const Table& table = entry.second;
    const AxisSet axes = table.value->axes;
    groups[{axes.size(), axes, table.before, table.after}].push_back({table.array, table.value});
  }
  std::erase_if(tables_, is_due);
  atoms_.clear();
  std::vector<Kernel> kernels;
  for (auto& [key, stores] : groups) {
    std::ranges::sort(stores, {}, [](const Store& store) { return store.array.index; });
    const auto& [size, axes, before, after] = key;
    kernels.push_back(formula_kernel(axes.empty() ? "numbers" : "tables", axes, stores));
    kernels.back().before = before;
    kernels.back().after = after;
  }
  return kernels;
}

}  // namespace pdec
