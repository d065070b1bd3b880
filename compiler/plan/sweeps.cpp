#include "compiler/plan/sweeps.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace pdec {
namespace {

When when_factored(const StageSystem& stage) {
  if (stage.any_row(weights_hold_iterates)) return When::InSweep;
  return stage.any_row(weights_vary_in_time) ? When::EveryStep : When::Once;
}

std::string entry_name(const std::string& name, const SmallMatrix& shape, int row, int column) {
  if (shape.entries().size() == 1) return name;
  if (shape.rows() == 1 || shape.columns() == 1) return fmt::format("{}{}", name, row + column);
  return fmt::format("{}{}{}{}", name, row, shape.columns() > 10 ? "_" : "", column);
}

std::string factors_text(const Band& band, const Names& names) {
  if (band.when == When::InSweep) return "computed within the sweep";
  if (band.when == When::EachSolve) return "computed for each solve";
  const std::string sharing = band.axes().size() == 1
                                  ? "the same on every line"
                                  : "varying along " + to_text(band.axes(), names);
  return fmt::format("{}, computed {}", sharing,
                     band.when == When::Once ? "once" : "at every step");
}

}  // namespace

AxisSet Band::axes() const {
  AxisSet all(axis);
  for (const auto& [distance, block] : blocks) {
    for (const Expr entry : block.entries()) all |= entry->axes;
  }
  return all;
}

// ---- Recurrences

SmallMatrix Carried::previous() const { return currents_.map(previous_of); }

SmallMatrix Carried::define(const SmallMatrix& values, Leg& leg) const {
  return define(values, SmallMatrix(values.rows(), values.columns()), leg);
}

SmallMatrix Carried::define(const SmallMatrix& values, const SmallMatrix& starts, Leg& leg) const {
  for (std::size_t index = 0; index < values.entries().size(); ++index) {
    leg.recurrences.push_back(
        {currents_.entries()[index]->id, values.entries()[index], starts.entries()[index]});
  }
  return currents_;
}

Expr define(Recurrence recurrence, Expr value, Leg& leg, Expr start) {
  leg.recurrences.push_back({recurrence.id, value, start});
  return recurrence.current();
}

void Sweeps::begin_group(const StageSystem& group) {
  const FieldId field = original_of(group.fields.front(), system_.fields.size());
  name_suffix_ = system_.fields.size() > 1 ? "." + names().fields[field] : "";
}

Recurrence Sweeps::recurrence(const std::string& name) {
  const std::string own = name + name_suffix_;
  std::vector<std::string>& known = plan_.names.recurrences;
  if (std::ranges::count(known, own) == 0) known.push_back(own);
  return {.id = static_cast<int>(std::ranges::find(known, own) - known.begin())};
}

Carried Sweeps::carried(const std::string& name, int rows, int columns) {
  SmallMatrix currents(rows, columns);
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      currents(row, column) = recurrence(entry_name(name, currents, row, column)).current();
    }
  }
  return Carried(std::move(currents));
}

Expr Sweeps::define(const std::string& name, Expr value, Leg& leg, Expr start) {
  return pdec::define(recurrence(name), value, leg, start);
}

Expr Sweeps::carry(const std::string& name, Expr factor, Expr addend, Leg& leg, Expr start) {
  return define(name, multiply_add(factor, recurrence(name).previous(), addend), leg, start);
}

Expr Sweeps::total(const std::string& name, Expr weight, Expr value, Leg& leg) {
  return final_of(define(name, multiply_add(weight, value, recurrence(name).previous()), leg));
}

// A recurrence knows only its Previous value, so each further point back takes another.
std::vector<SmallMatrix> Sweeps::history(const std::string& name,
                                         const std::vector<SmallMatrix>& starts, Leg& leg) {
  if (starts.empty()) return {};
  const int rows = starts.front().rows();
  const int columns = starts.front().columns();
  std::vector<SmallMatrix> values = {carried(name, rows, columns).previous()};
  for (std::size_t distance = 1; distance < starts.size(); ++distance) {
    const Carried delayed = carried(fmt::format("{}_{}back", name, distance), rows, columns);
    delayed.define(values.back(), starts[distance], leg);
    values.push_back(delayed.previous());
  }
  return values;
}

// ---- Bands

Expr Sweeps::is_end(AxisId axis, Side side) {
  return tables_.coefficient(system_.geometry()[axis].is_near_end(side, 0));
}

OrReason<AxisId> Sweeps::line_axis(const StageSystem& stage, int reach) const {
  const AxisSet axes = stage.coupled_axes();
  if (stage.any_row(is_spectral)) return Reason{"it is spectral along " + to_text(axes, names())};
  if (axes.size() != 1) return Reason{"it couples points along " + to_text(axes, names())};
  if (stage.needs_pivoting) return Reason{"a steady operator by itself may need pivoting"};
  const auto is_far = [&](const Term& term) {
    return std::abs(term.atom->offset[axes.last()]) > reach;
  };
  for (const Stencil& row : stage.rows) {
    if (std::ranges::none_of(row.terms(), is_far)) continue;
    return Reason{fmt::format("it reaches further than {} point{}", reach, reach == 1 ? "" : "s")};
  }
  return axes.last();
}

// A second direction needs a second factorization. Within a step, that is not worth it if it is
// done at every step, or is as large as the field.
Direction Sweeps::choose_direction(const StageSystem& stage, AxisId axis) {
  if (axis != slab_axis || system_.geometry().size() == 1 || is_cycle(axis)) {
    return Direction::Ascending;
  }
  if (stage_direction_) return *stage_direction_;
  AxisSet factor_axes(axis);
  for (const Stencil& row : stage.rows) {
    for (const Term& term : row.terms()) factor_axes |= term.coefficient->axes;
  }
  const When when = when_factored(stage);
  const bool is_cheap_to_turn =
      when == When::InSweep || (when == When::Once && factor_axes != system_.all_axes());
  stage_direction_ = next_direction_;
  if (is_cheap_to_turn) next_direction_ = opposite(next_direction_);
  return *stage_direction_;
}

Band Sweeps::band_of(const StageSystem& stage, AxisId axis, std::optional<Direction> direction) {
  const SmallMatrix zero(stage.size(), stage.size());
  Band band{.axis = axis,
            .direction = direction ? *direction : choose_direction(stage, axis),
            .blocks = {{0, zero}},
            .when = when_factored(stage),
            .turn = turn_};
  for (int row = 0; row < stage.size(); ++row) {
    for (const auto& [weight, value] : stage.rows[row].terms()) {
      const int distance = value->offset[axis] * sign_of(band.direction);
      SmallMatrix& block = band.blocks.emplace(distance, zero).first->second;
      block(row, stage.position_of(FieldId(value->id))) =
          tables_.coefficient(distance == 0 ? weight : -weight);
    }
  }
  return band;
}

OrReason<Band> Sweeps::scalar_band(const StageSystem& stage, int reach,
                                   std::optional<Direction> direction) {
  const OrReason<AxisId> axis = line_axis(stage, reach);
  if (const auto* reason = std::get_if<Reason>(&axis)) return *reason;
  if (stage.size() > 1) return Reason{"it couples several fields"};
  return band_of(stage, std::get<AxisId>(axis), direction);
}

// ---- Factors

Leg Sweeps::factor_leg(const Band& band, Direction direction) const {
  return {.label = "factor along " + names().axes[band.axis], .direction = direction};
}

Expr Sweeps::keep(const std::string& name, Expr value, const Band& band, Leg& leg, Role role) {
  if (value.is(Op::Number)) return value;
  if (!value.is(Op::Current)) value = define("kept_" + name, value, leg);
  if (band.when == When::InSweep) return value;
  const ArrayId array =
      plan_.arrays.add({.name = fmt::format("{}_{}", name, factorization_count_),
                        .role = role,
                        .axes = band.axes(),
                        .fault = "a sweep along " + names().axes[band.axis] +
                                 ", which does not pivot, meets a zero pivot or nearly one"});
  leg.stores.push_back({array, value});
  return plan_.arrays.load(array);
}

SmallMatrix Sweeps::keep(const std::string& name, const SmallMatrix& values, const Band& band,
                         Leg& leg) {
  SmallMatrix kept = values;
  for (int row = 0; row < values.rows(); ++row) {
    for (int column = 0; column < values.columns(); ++column) {
      kept(row, column) =
          keep(entry_name(name, values, row, column), values(row, column), band, leg);
    }
  }
  return kept;
}

// A pivot far below its row is zero to rounding. One far above it follows a pivot so small that
// half of the digits are lost. Within a sweep the test would cost as much as the solve, and an
// iteration mends lost digits. Coupled fields may be in any units, so their pivots have no scale.
Expr Sweeps::checked_pivot(Expr reciprocal, const Band& band) {
  if (band.when == When::InSweep || band.size() > 1) return reciprocal;
  Expr row_size;
  for (const auto& [distance, block] : band.blocks) row_size += call(Function::Abs, block(0, 0));
  const Expr ratio = call(Function::Abs, reciprocal) * row_size;
  return choose(less(1e-8, ratio) * less(ratio, 1e14), reciprocal, HUGE_VAL);
}

std::vector<Recurrence> Sweeps::add_factorization(const Band& band, std::vector<Leg> legs) {
  if (band.when == When::InSweep) return legs.back().recurrences;
  add_kernel({.axes = band.axes(), .sweep = band.axis, .legs = std::move(legs)}, band.when);
  ++factorization_count_;
  return {};
}

// ---- Solves

Leg Sweeps::solve_leg(std::string_view verb, const StageSystem& stage, const Band& band,
                      Direction direction, std::vector<Recurrence> factors) const {
  return {.label = fmt::format("{}{} along {} for {}", factors.empty() ? "" : "factor and ", verb,
                               names().axes[band.axis], stage.name),
          .direction = direction,
          .recurrences = std::move(factors)};
}

ArrayId Sweeps::add_line_values(const std::string& name, AxisSet axes) {
  return plan_.arrays.add({fmt::format("{}{}", name, plan_.arrays.all().size()), Role::Carry,
                           axes.without(plan_.cut.value().axis)});
}

Leg Sweeps::service_leg(std::string label, Service service) {
  Leg leg{.label = std::move(label), .service = ServiceId(plan_.services.size())};
  for (const ArrayId input : service.inputs) leg.reads.push_back(plan_.arrays.load(input));
  for (const ArrayId output : service.outputs) leg.stores.push_back({output, 0});
  plan_.services.push_back(std::move(service));
  return leg;
}

SolverPlan Sweeps::solver_plan(const StageSystem& stage, const Band& band,
                               const std::string& method, std::vector<Leg> legs,
                               const SmallMatrix& solution) const {
  for (int row = 0; row < stage.size(); ++row)
    legs.back().stores.push_back({stage.results[row], solution(row)});
  return {fmt::format("{} along {}; factors {}", method, names().axes[band.axis],
                      factors_text(band, names())),
          {Kernel{.axes = system_.all_axes(), .sweep = band.axis, .legs = std::move(legs)}}};
}

}  // namespace pdec
