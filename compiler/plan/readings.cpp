#include "compiler/plan/readings.h"

#include <algorithm>
#include <utility>

#include "compiler/plan/passes.h"
#include "compiler/plan/setup.h"

namespace pdec {
namespace {

class OutputPlanner {
 public:
  OutputPlanner(const Program& program, Services& services, Plan& plan)
      : program_(program), services_(services), plan_(plan) {}

  void add(const Probe& probe) {
    const auto& [value, span] = probe.value;
    Output output{.probe = probe};
    for (const Expr measure : find_all(value, Op::Measure)) {
      if (!measured_.contains(measure)) add_measure(measure, span);
      std::ranges::copy(measured_[measure], std::back_inserter(output.readings));
    }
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
  void add_measure(Expr measure, const Span& probe_span) {
    const Expr sampled = lower(measure.operand(0));
    Reading reading{.preparation = group_into_passes(std::exchange(preparation_, {}), plan_),
                    .kernel = formula_kernel("sample", plan_.all_axes(), {{plan_.row, sampled}}),
                    .measure = measure->attributes(),
                    .span = measure->id < 0 ? probe_span : program_.measure_spans[measure->id],
                    .result = plan_.arrays.add_scalar("measure"),
                    .first_position = ArrayId(plan_.arrays.all().size())};
    const std::vector<Expr> positions(measure->operands.begin() + 1, measure->operands.end());
    reading.has_constant_position = std::ranges::all_of(positions, is_constant);
    std::vector<int> steps;
    if (reading.has_constant_position) {
      for (const Expr position : positions) add_constant("position", position, plan_);
    } else {
      std::vector<Store> stores;
      stores.reserve(positions.size());
      for (const Expr position : positions) {
        stores.push_back({plan_.arrays.add_scalar("position"), lower(position)});
      }
      steps.push_back(add_formula(std::move(stores)));
    }
    steps.push_back(add_reading(std::move(reading)));
    measured_[measure] = std::move(steps);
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
    return replace(e, [&](Expr part) -> std::optional<Expr> {
      if (part.is(Op::Measure)) return plan_.arrays.load(result_of(part));
      if (part.is(Op::Frozen)) return lower(part.operand(0));
      if (part.is(Op::GridValue))
        return plan_.arrays.load(plan_.fields[part->id].grid, part->offset);
      if (part.is(Op::Spectral)) return spectral(part);
      return std::nullopt;
    });
  }

  Expr spectral(Expr derivative) {
    const Expr values = lower(derivative.operand(0));
    const ArrayId grid = plan_.arrays.add({"slope", Role::Grid, plan_.all_axes()});
    preparation_.push_back(formula_kernel("sample", plan_.all_axes(), {{grid, values}}));
    for (const AxisId axis : axes_of(derivative->offset).list()) {
      preparation_.push_back(services_.differentiate(grid, axis, derivative->offset[axis], grid));
    }
    return plan_.arrays.load(grid);
  }

  const Program& program_;
  Services& services_;
  Plan& plan_;
  std::vector<Kernel> preparation_;     // of the reading that is being lowered
  ExprMap<std::vector<int>> measured_;  // the readings of each measure, its own last
};

}  // namespace

void plan_outputs(const Program& program, const System& system, Services& services, Plan& plan) {
  plan.row = plan.arrays.add({"row", Role::Row, AxisSet(plan.all_axes().last())});
  OutputPlanner planner(program, services, plan);
  for (const Probe& probe : system.probes) planner.add(probe);
  for (const OutputFile& file : program.files) {
    FilePlan& planned = plan.files.emplace_back(FilePlan{file});
    if (file.every) planned.every = add_constant("every", file.every->value, plan);
  }
}

}  // namespace pdec
