#include "compiler/plan/sweeps.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace pdec {

AxisSet Band::axes() const {
  AxisSet all(axis);
  for (const auto& [distance, value] : entries) all |= value->axes;
  return all;
}

OrReason<AxisId> Sweeps::line_axis(const StageSystem& stage, int reach) const {
  const Stencil& matrix = stage.matrix;
  const AxisSet axes = coupled_axes(matrix);
  if (axes.size() != 1) return Reason{"it couples points along " + to_text(axes, names())};
  if (stage.needs_pivoting) return Reason{"a steady operator by itself may need pivoting"};
  const auto is_far = [&](const Term& term) {
    return std::abs(term.atom->offset[axes.last()]) > reach;
  };
  if (std::ranges::any_of(matrix.terms(), is_far)) {
    return Reason{fmt::format("it reaches further than {} point{}", reach, reach == 1 ? "" : "s")};
  }
  return axes.last();
}

// A second direction needs a second factorization. That is not worth it if it is done at every
// step, nor within a step if it is as large as the field.
Direction Sweeps::choose_direction(const Stencil& matrix, AxisId axis) {
  if (axis != slab_axis || system_.geometry.size() == 1 || system_.geometry[axis].is_periodic() ||
      weights_vary_in_time(matrix)) {
    return Direction::Ascending;
  }
  AxisSet factor_axes(axis);
  for (const Term& term : matrix.terms()) factor_axes |= term.coefficient->axes;
  if (factor_axes == system_.all_axes()) return next_direction_;
  return std::exchange(next_direction_, opposite(next_direction_));
}

Band Sweeps::band_of(const Stencil& matrix, AxisId axis) {
  Band band{.axis = axis,
            .direction = choose_direction(matrix, axis),
            .entries = {{0, 0}},
            .when = weights_vary_in_time(matrix) ? When::EveryStep : When::Once};
  for (const auto& [weight, value] : matrix.terms()) {
    const int distance = value->offset[axis] * sign_of(band.direction);
    band.entries[distance] = tables_.coefficient(distance == 0 ? weight : -weight);
  }
  return band;
}

Recurrence Sweeps::recurrence(const std::string& name) {
  std::vector<std::string>& known = plan_.names.recurrences;
  if (std::ranges::count(known, name) == 0) known.push_back(name);
  return {.id = static_cast<int>(std::ranges::find(known, name) - known.begin())};
}

Expr Sweeps::keep(const std::string& name, Expr value, const Band& band, Leg& leg) {
  const ArrayId array =
      plan_.arrays.add({.name = fmt::format("{}_{}", name, factorization_count_),
                        .role = Role::Table,
                        .axes = band.axes(),
                        .fault = "a sweep along " + names().axes[band.axis] +
                                 ", which does not pivot, meets a zero pivot or nearly one"});
  leg.stores.push_back({array, value});
  return plan_.arrays.load(array);
}

// A pivot far below its row is zero to rounding. One far above it follows a pivot so small that
// half of the digits are lost.
Expr Sweeps::keep_pivot(Expr reciprocal, const Band& band, Leg& leg) {
  Expr row_size;
  for (const auto& [distance, entry] : band.entries) row_size += call(Function::Abs, entry);
  const Expr ratio = call(Function::Abs, reciprocal) * row_size;
  return keep("pivot", choose(less(1e-8, ratio) * less(ratio, 1e14), reciprocal, HUGE_VAL), band,
              leg);
}

Leg Sweeps::factor_leg(const Band& band, Direction direction) const {
  return {.label = "factor along " + names().axes[band.axis], .direction = direction};
}

void Sweeps::add_factorization(const Band& band, std::vector<Leg> legs) {
  factorizations_[band.when].push_back(
      {.axes = band.axes(), .sweep = band.axis, .legs = std::move(legs)});
  ++factorization_count_;
}

SolverPlan Sweeps::solve(const StageSystem& stage, const Band& band, const std::string& method,
                         std::vector<std::vector<Recurrence>> legs) const {
  constexpr std::array verbs = {"eliminate", "substitute back", "close the cycle"};
  const std::string& axis = names().axes[band.axis];
  Kernel kernel{.axes = system_.all_axes(), .sweep = band.axis};
  for (std::size_t leg = 0; leg < legs.size(); ++leg) {
    kernel.legs.push_back(
        {.label = fmt::format("{} along {} for {}", verbs.at(leg), axis, stage.name),
         .direction = leg % 2 == 0 ? band.direction : opposite(band.direction),
         .recurrences = std::move(legs[leg])});
  }
  Leg& last = kernel.legs.back();
  last.stores.push_back({stage.result, last.recurrences.back().current()});
  const std::string sharing = band.axes().size() == 1
                                  ? "the same on every line"
                                  : "varying along " + to_text(band.axes(), names());
  return {fmt::format("{} along {}; factors {}, computed {}", method, axis, sharing,
                      band.when == When::Once ? "once" : "at every step"),
          std::move(kernel)};
}

}  // namespace pdec
