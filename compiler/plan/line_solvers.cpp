#include "compiler/plan/line_solvers.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

namespace pdec {
namespace {

// A cycle's spike decays along the line. Cut off, it never reaches the slow subnormal numbers.
Expr flushed(Expr value) { return choose(less(call(Function::Abs, value), 1e-100), 0, value); }

long count_large_loads(Expr e) {
  return std::ranges::count_if(find_all(e, Op::Load),
                               [](Expr load) { return load->axes.size() > 1; });
}

}  // namespace

OrReason<SolverPlan> LineSolvers::plan(const StageSystem& stage) {
  constexpr std::array candidates = {&LineSolvers::try_division, &LineSolvers::try_tridiagonal,
                                     &LineSolvers::try_cyclic};
  std::vector<std::string> reasons;
  for (const auto candidate : candidates) {
    OrReason<SolverPlan> answer = (this->*candidate)(stage);
    const Reason* reason = std::get_if<Reason>(&answer);
    if (reason == nullptr) return answer;
    if (std::ranges::count(reasons, reason->text) == 0) reasons.push_back(reason->text);
  }
  return Reason{fmt::to_string(fmt::join(reasons, ", and "))};
}

OrReason<SolverPlan> LineSolvers::try_division(const StageSystem& stage) {
  const AxisSet axes = coupled_axes(stage.matrix);
  if (!axes.empty()) return Reason{"it couples points along " + to_text(axes, names_)};
  const Expr diagonal = stage.matrix.coefficient(grid_value({}, system_.all_axes()));
  const Store quotient{stage.result, stage.right_side * tables_.coefficient(1 / diagonal)};
  return SolverPlan{"a division at each point",
                    formula_kernel(stage.name, system_.all_axes(), {quotient})};
}

OrReason<AxisId> LineSolvers::three_point_axis(const StageSystem& stage) const {
  const AxisSet axes = coupled_axes(stage.matrix);
  if (axes.size() != 1) return Reason{"so it needs a sparse solver"};
  const auto is_far = [&](const Term& term) {
    return std::abs(term.atom->offset[axes.last()]) > 1;
  };
  if (std::ranges::any_of(stage.matrix.terms(), is_far)) {
    return Reason{"it reaches past the nearest neighbours"};
  }
  return axes.last();
}

// Thomas's algorithm. The pivot scales the right-hand side beside the recurrence, which leaves one
// multiply-add on its path.
OrReason<SolverPlan> LineSolvers::try_tridiagonal(const StageSystem& stage) {
  const OrReason<AxisId> axis = three_point_axis(stage);
  if (const auto* reason = std::get_if<Reason>(&axis)) return *reason;
  if (system_.geometry[std::get<AxisId>(axis)].is_periodic()) return Reason{"its axis is periodic"};
  const Row row = row_of(stage.matrix, std::get<AxisId>(axis));
  const Factors factors = factors_of(row);

  Recurrence y = recurrence("y");
  Recurrence x = recurrence("x");
  y.value = multiply_add(factors.down, y.previous(), factors.reciprocal_pivot * stage.right_side);
  x.value = multiply_add(factors.up, x.previous(), y.current());
  return sweep(stage, row, "tridiagonal", {y}, {x});
}

// Gaussian elimination of a cycle, which fills in only the last row and column.
OrReason<SolverPlan> LineSolvers::try_cyclic(const StageSystem& stage) {
  const OrReason<AxisId> axis = three_point_axis(stage);
  if (const auto* reason = std::get_if<Reason>(&axis)) return *reason;
  if (!system_.geometry[std::get<AxisId>(axis)].is_periodic()) return Reason{"its axis has ends"};
  const Row row = row_of(stage.matrix, std::get<AxisId>(axis));
  const Factors factors = factors_of(row);

  Recurrence y = recurrence("y");
  Recurrence first = recurrence("first");
  Recurrence z = recurrence("z");
  Recurrence x = recurrence("x");
  const Expr scaled = factors.reciprocal_pivot * stage.right_side;
  const Expr closed = multiply_add(factors.is_last * factors.up, first.previous(), scaled);
  y.value = multiply_add(factors.down, y.previous(), closed);
  first.value = multiply_add(factors.weight, y.current(), first.previous());
  z.value = multiply_add(factors.is_last, y.current(), z.previous());
  x.value = multiply_add(factors.up, x.previous(),
                         multiply_add(factors.spike, z.previous(), y.current()));
  return sweep(stage, row, "cyclic tridiagonal", {y, first}, {z, x});
}

// The last recurrence of the way back is the solution.
SolverPlan LineSolvers::sweep(const StageSystem& stage, const Row& row, const std::string& method,
                              std::vector<Recurrence> forward, std::vector<Recurrence> back) const {
  const std::string& axis = names_.axes[row.axis];
  const Store solution{stage.result, back.back().current()};
  Kernel kernel{.axes = system_.all_axes(), .sweep = row.axis};
  kernel.legs = {{fmt::format("eliminate along {} for {}", axis, stage.name),
                  row.direction,
                  std::move(forward),
                  {}},
                 {fmt::format("substitute back along {} for {}", axis, stage.name),
                  opposite(row.direction),
                  std::move(back),
                  {solution}}};
  const std::string sharing = row.axes().size() == 1
                                  ? "the same on every line"
                                  : "varying along " + to_text(row.axes(), names_);
  return {fmt::format("{} along {}; factors {}, computed {}", method, axis, sharing,
                      row.when == When::Once ? "once" : "at every step"),
          std::move(kernel)};
}

// ---- Factorizations

// A second direction needs a second factorization. That is not worth it if it is done at every
// step, nor within a step if it is as large as the field.
Direction LineSolvers::choose_direction(const Stencil& matrix, AxisId axis) {
  if (axis != slab_axis || system_.geometry.size() == 1 || system_.geometry[axis].is_periodic() ||
      weights_vary_in_time(matrix)) {
    return Direction::Ascending;
  }
  AxisSet factor_axes(axis);
  for (const Term& term : matrix.terms()) factor_axes |= term.coefficient->axes;
  if (factor_axes == system_.all_axes()) return next_direction_;
  return std::exchange(next_direction_, opposite(next_direction_));
}

LineSolvers::Row LineSolvers::row_of(const Stencil& matrix, AxisId axis) {
  const Direction direction = choose_direction(matrix, axis);
  const auto entry = [&](int points) {
    const Offset offset = moved({}, axis, points * sign_of(direction));
    const Expr value = matrix.coefficient(grid_value(offset, system_.all_axes()));
    return tables_.coefficient(points == 0 ? value : -value);
  };
  const When when = weights_vary_in_time(matrix) ? When::EveryStep : When::Once;
  return {axis, direction, entry(-1), entry(0), entry(1), when};
}

LineSolvers::Factors LineSolvers::factors_of(const Row& row) {
  const auto known = std::ranges::find(factored_, row, &std::pair<Row, Factors>::first);
  if (known != factored_.end()) return known->second;
  Leg leg{.label = "factor along " + names_.axes[row.axis], .direction = row.direction};
  const bool is_cycle = system_.geometry[row.axis].is_periodic();
  const Factors factors = is_cycle ? factor_cycle(row, leg) : factor_line(row, leg);
  factorizations_[row.when].push_back({.axes = row.axes(), .sweep = row.axis, .legs = {leg}});
  factored_.emplace_back(row, factors);
  return factors;
}

LineSolvers::Factors LineSolvers::factor_line(const Row& row, Leg& leg) {
  Recurrence p = recurrence("p");
  Recurrence up = recurrence("up");
  p.value = 1 / (row.diagonal - row.lower * up.previous());
  up.value = row.upper * p.current();
  leg.recurrences = {p, up};
  return keep_factors(row, p.current(), leg);
}

// Each row becomes x = y + up*x[+1] + spike*z. Before the first row stands z itself.
LineSolvers::Factors LineSolvers::factor_cycle(const Row& row, Leg& leg) {
  const AxisGeometry& axis = system_.geometry[row.axis];
  const Expr is_first = tables_.coefficient(axis.is_near_end(Side::Lower, 0));
  const Expr is_last = tables_.coefficient(axis.is_near_end(Side::Upper, 0));
  Recurrence p = recurrence("p");
  Recurrence up = recurrence("up");
  Recurrence spike = recurrence("spike");
  Recurrence weight = recurrence("weight");
  Recurrence share = recurrence("share");  // of z in the first unknown, so far

  const Expr spike_before = is_first + spike.previous();
  weight.value = flushed(is_first + weight.previous() * up.previous());
  const Expr wrapping =
      row.lower * spike_before + row.upper * (weight.current() + share.previous());
  p.value = 1 / (row.diagonal - row.lower * up.previous() - is_last * wrapping);
  up.value = row.upper * p.current();
  spike.value = flushed(row.lower * spike_before * p.current());
  share.value = share.previous() + weight.current() * spike.current();
  leg.recurrences = {weight, p, up, spike, share};

  Factors factors = keep_factors(row, p.current(), leg);
  factors.spike = keep("spike", spike.current(), row, leg);
  factors.weight = keep("weight", weight.current(), row, leg);
  factors.is_last = is_last;
  return factors;
}

// Where factors differ at every point, they are as large as the field, and it is cheaper to work
// the other two out again from the pivot than to fetch them.
LineSolvers::Factors LineSolvers::keep_factors(const Row& row, Expr reciprocal_pivot, Leg& leg) {
  const Expr kept = keep("pivot", reciprocal_pivot, row, leg);
  const bool is_large = row.axes() == system_.all_axes() && row.axes().size() > 1;
  const auto scaled = [&](const std::string& name, Expr entry) {
    if (entry.is_number(0) || (is_large && count_large_loads(entry) <= 1)) return entry * kept;
    return keep(name, entry * reciprocal_pivot, row, leg);
  };
  return {kept, scaled("down", row.lower), scaled("up", row.upper)};
}

Expr LineSolvers::keep(const std::string& name, Expr value, const Row& row, Leg& leg) {
  const ArrayId array =
      arrays_.add({.name = fmt::format("{}{}", name, factored_.size()),
                   .role = Role::Table,
                   .axes = row.axes(),
                   .meaning = fmt::format("the reciprocal of a pivot along {} (a zero pivot)",
                                          names_.axes[row.axis])});
  leg.stores.push_back({array, value});
  return arrays_.load(array);
}

Recurrence LineSolvers::recurrence(const std::string& name) {
  std::vector<std::string>& names = names_.recurrences;
  if (std::ranges::count(names, name) == 0) names.push_back(name);
  return {.id = static_cast<int>(std::ranges::find(names, name) - names.begin())};
}

}  // namespace pdec
