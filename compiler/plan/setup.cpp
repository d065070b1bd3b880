#include "compiler/plan/setup.h"

#include <fmt/format.h>

#include <algorithm>

namespace pdec {
namespace {

AxisPlan plan_axis(const Axis& axis, const AxisGeometry& geometry, Plan& plan) {
  AxisPlan planned{.axis = axis,
                   .ends = {geometry.end(Side::Lower), geometry.end(Side::Upper)},
                   .from = add_constant(axis.name + ".from", axis.from, plan),
                   .to = add_constant(axis.name + ".to", axis.to, plan),
                   .count = add_constant(axis.name + ".count", axis.count.value, plan)};
  std::vector<Expr> shape = axis.listed;
  if (axis.cluster) shape = {axis.cluster->centre, axis.cluster->width};
  for (const Expr value : shape)
    planned.shape.push_back(add_constant(axis.name + ".shape", value, plan));
  if (axis.map) {
    const ArrayId even = plan.arrays.add_scalar(axis.name + ".even");
    const ArrayId mapped = plan.arrays.add_scalar(axis.name + ".mapped");
    const Expr value = substitute(*axis.map, coordinate(geometry.id()), plan.arrays.load(even));
    planned.shape = {even, mapped};
    planned.map = formula_kernel("map", {}, {{mapped, value}});
  }
  if (axis.spectral == Spectral::Galerkin) {
    planned.quadrature_position = plan.arrays.add_scalar(axis.name + ".position");
  }
  return planned;
}

void widen(int& room, int points) { room = std::max(room, std::abs(points)); }

void measure_kernel(const Kernel& kernel, Plan& plan) {
  for (const AxisId axis : kernel.axes.list()) {
    widen(plan.axes[axis].halo, kernel.before[axis] + kernel.after[axis]);
  }
  for (const Expr load : find_all(kernel, Op::Load)) {
    for (const AxisId axis : axes_of(load->offset).list()) {
      // Across rows, a periodic axis wraps by arithmetic on the row's number.
      const bool wraps = plan.wraps(axis) && axis != plan.all_axes().last();
      if (plan.arrays[load->id].role == Role::Grid && !wraps) {
        widen(plan.axes[axis].halo, load->offset[axis]);
      }
    }
  }
  for (const Expr place : find_all(kernel, Op::Geometry)) {
    widen(plan.axes[place->axis].reach, place->offset[place->axis]);
  }
}

}  // namespace

ArrayId add_constant(const std::string& name, Expr value, Plan& plan) {
  const ArrayId scalar = plan.arrays.add_scalar(name);
  plan.constants.legs.front().stores.push_back({scalar, value});
  return scalar;
}

PerField<ArrayId> add_grids(const std::string& name, Plan& plan) {
  PerField<ArrayId> grids;
  for (const std::string& field : plan.names.fields) {
    const std::string own = plan.fields.size() > 1 ? fmt::format("{}.{}", name, field) : name;
    grids.push_back(plan.arrays.add({own, Role::Grid, plan.all_axes()}));
  }
  return grids;
}

void plan_constants(const Program& program, const System& system, Plan& plan) {
  plan.constants = formula_kernel("constants", {}, {});
  for (const Parameter& parameter : program.parameters) {
    const ArrayId given = plan.arrays.add_scalar(parameter.name + ".given");
    const Expr value = finite_or(plan.arrays.load(given), parameter.definition.value);
    plan.parameters.push_back({given, add_constant(parameter.name, value, plan)});
  }
  plan.now = plan.arrays.add_scalar(plan.names.time);
  plan.refinement = plan.arrays.add_scalar("refinement");
  plan.slack = plan.arrays.add_scalar("slack");
  plan.inputs = program.inputs;
  if (const std::optional<Time>& time = program.time) {
    plan.time = {.time = *time,
                 .from = add_constant(time->name + ".from", time->from, plan),
                 .to = add_constant(time->name + ".to", time->to, plan),
                 .steps = add_constant(time->name + ".steps", time->steps.value, plan),
                 .step = add_constant("dt", time->step, plan)};
  }
  for (const AxisGeometry& geometry : system.geometry()) {
    plan.axes.push_back(plan_axis(program.axes[geometry.id()], geometry, plan));
  }
}

// A kernel does not read what it stores, so each constant takes the earlier ones' formulas.
void finish_constants(Plan& plan) {
  std::vector<Expr> parameters;
  Expr step;
  for (Store& store : plan.constants.legs.front().stores) {
    store.value = replace(store.value, [&](Expr part) -> std::optional<Expr> {
      if (part.is(Op::Parameter)) return parameters[part->id];
      return part.is(Op::TimeStep) ? std::optional(step) : std::nullopt;
    });
    if (parameters.size() < plan.parameters.size()) parameters.push_back(store.value);
    if (plan.time && store.array == plan.time->step) step = store.value;
  }
}

void measure_halos(Plan& plan) {
  for (AxisPlan& axis : plan.axes) {
    // A print visits fixed nodes, and finds zeros there.
    if (axis.ends.lower == EndKind::Fixed || axis.ends.upper == EndKind::Fixed) axis.halo = 1;
  }
  const auto measure_passes = [&](const std::vector<Pass>& passes) {
    for (const Pass& pass : passes) {
      for (const Kernel& kernel : pass.kernels) measure_kernel(kernel, plan);
    }
  };
  measure_passes(plan.start_values);
  measure_passes(plan.start_slopes);
  measure_passes(plan.setup);
  for (const EventPlan& event : plan.events) measure_passes(event.passes);
  for (const Turn* turn : plan.all_turns()) measure_passes(turn->passes);
  for (const Matrix& matrix : plan.matrices) measure_kernel(matrix.kernel, plan);
  for (const Reading& reading : plan.readings) {
    measure_passes(reading.preparation);
    measure_kernel(reading.kernel, plan);
  }
}

}  // namespace pdec
