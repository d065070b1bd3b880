#include "compiler/plan/readings.h"

#include <algorithm>
#include <map>
#include <utility>

#include "compiler/plan/passes.h"
#include "compiler/plan/setup.h"

namespace pdec {
namespace {

class OutputPlanner {
 public:
  enum class Outside { Refused, MovedIn };

  // `outside` says what becomes of a position beyond an end of its axis.
  OutputPlanner(const Program& program, Services& services, Plan& plan, Outside outside)
      : program_(program), services_(services), plan_(plan), outside_(outside) {}

  void add(const Event& event) {
    EventPlan planned{.event = event, .results = plan_.field_grids()};
    for (const Written& time : event.times)
      planned.times.push_back(add_constant("event", time.value, plan_));
    for (const auto& [field, value] : event.assignments)
      std::ranges::copy(readings_for(value), std::back_inserter(planned.readings));
    std::vector<Store> stores;
    for (const auto& [field, value] : event.assignments) {
      const auto [spare, is_new] = spare_grids_.try_emplace(field);
      if (is_new)
        spare->second =
            plan_.arrays.add({"new " + plan_.names.fields[field], Role::Grid, plan_.all_axes()});
      planned.results[field] = spare->second;
      stores.push_back({spare->second, lower(value.value)});
    }
    preparation_.push_back(formula_kernel("event", plan_.all_axes(), std::move(stores)));
    planned.passes = group_into_passes(std::exchange(preparation_, {}), plan_);
    plan_.events.push_back(std::move(planned));
  }

  void add(const Probe& probe) {
    const Expr value = probe.value.value;
    Output output{.probe = probe, .readings = readings_for(probe.value)};
    if (value.is(Op::Measure)) {
      output.value = result_of(value);
    } else {
      output.value = plan_.arrays.add_scalar(probe.name);
      output.readings.push_back(add_formula({{output.value, lower(value)}}));
    }
    if (probe.every) output.every = add_constant("every", probe.every->value, plan_);
    plan_.outputs.push_back(std::move(output));
  }

 private:
  std::vector<int> readings_for(const Written& value) {
    std::vector<int> readings;
    for (const Expr measure : find_all(value.value, Op::Measure)) {
      if (!measured_.contains(measure)) add_measure(measure, value.span);
      std::ranges::copy(measured_[measure], std::back_inserter(readings));
    }
    return readings;
  }

  void add_measure(Expr measure, const Span& probe_span) {
    const std::vector<Store> rows = rows_of(lower(measure.operand(0)));
    std::vector<Expr> positions(measure->operands.begin() + 1, measure->operands.end());
    for (Expr& position : positions) position = lower(position);
    const bool varies = !measure->axes.empty();
    // Without a matrix for them, the positions are the scalars that are added right after the
    // result.
    Reading reading{.preparation = group_into_passes(std::exchange(preparation_, {}), plan_),
                    .kernel = formula_kernel("sample", plan_.all_axes(), rows),
                    .measure = measure->attributes(),
                    .span = measure->id < 0 ? probe_span : program_.measure_spans[measure->id],
                    .result = varies
                                  ? plan_.arrays.add({"moved values", Role::Grid, plan_.all_axes()})
                                  : plan_.arrays.add_scalar("measure"),
                    .first_position = ArrayId(plan_.arrays.all().size()),
                    .has_constant_position = std::ranges::all_of(positions, is_constant),
                    .stays_inside = outside_ == Outside::MovedIn};
    if (rows.size() > 1) reading.mask = rows.back().array;
    std::vector<int> steps;
    if (varies) {
      reading.positions = services_.add_formulas(positions);
    } else if (reading.has_constant_position) {
      for (const Expr position : positions) add_constant("position", position, plan_);
    } else {
      std::vector<Store> stores;
      stores.reserve(positions.size());
      for (const Expr position : positions) {
        stores.push_back({plan_.arrays.add_scalar("position"), position});
      }
      steps.push_back(add_formula(std::move(stores)));
    }
    steps.push_back(add_reading(std::move(reading)));
    measured_[measure] = std::move(steps);
  }

  std::vector<Store> rows_of(Expr sampled) {
    if (!sampled.is(Op::Tuple)) return {{plan_.row, sampled}};
    const ArrayId mask = plan_.arrays.add({"mask", Role::Row, AxisSet(plan_.all_axes().last())});
    return {{plan_.row, sampled.operand(0)}, {mask, sampled.operand(1)}};
  }

  int add_formula(std::vector<Store> stores) {
    return add_reading({.kernel = formula_kernel("formula", {}, std::move(stores))});
  }

  int add_reading(Reading reading) {
    plan_.readings.push_back(std::move(reading));
    return static_cast<int>(plan_.readings.size()) - 1;
  }

  ArrayId result_of(Expr measure) const {
    return plan_.readings[measured_.at(measure).back()].result;
  }

  Expr lower(Expr e) {
    Replacer with_loads([&](Expr part) -> std::optional<Expr> {
      if (part.is(Op::Measure)) return plan_.arrays.load(result_of(part));
      if (part.is(Op::Frozen)) return with_loads(part.operand(0));
      if (!part.is(Op::GridValue)) return std::nullopt;
      return plan_.arrays.load(plan_.fields[part->id].grid, part->offset);
    });
    return services_.with_slopes_stored(with_loads(e), preparation_);
  }

  const Program& program_;
  Services& services_;
  Plan& plan_;
  Outside outside_;
  std::map<FieldId, ArrayId> spare_grids_;  // for the results of events
  std::vector<Kernel> preparation_;         // of the reading that is being lowered
  ExprMap<std::vector<int>> measured_;      // the readings of each measure, its own last
};

}  // namespace

void plan_outputs(const Program& program, const System& system, Services& services, Plan& plan) {
  plan.row = plan.arrays.add({"row", Role::Row, AxisSet(plan.all_axes().last())});
  OutputPlanner for_events(program, services, plan, OutputPlanner::Outside::MovedIn);
  for (const Event& event : system.events) for_events.add(event);
  OutputPlanner planner(program, services, plan, OutputPlanner::Outside::Refused);
  for (const Probe& probe : system.probes) planner.add(probe);
  for (const OutputFile& file : program.files) {
    FilePlan& planned = plan.files.emplace_back(FilePlan{file});
    if (file.every) planned.every = add_constant("every", file.every->value, plan);
  }
}

}  // namespace pdec
