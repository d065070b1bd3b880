#include "compiler/driver/explain.h"

#include <fmt/core.h>

#include "compiler/codegen/jit.h"
#include "compiler/plan/plan_printer.h"

namespace pdec {
namespace {

std::string number_text(Expr e, const Program& program) {
  const std::optional<double> value = evaluate(e, program.known);
  return value ? fmt::format("{:g}", *value) : to_text(e, program.names());
}

std::string end_text(const Program& program, const AxisGeometry& axis, Side side) {
  const std::optional<Condition>& condition = program.field.conditions[axis.id()][side];
  if (!condition) return "no condition";
  if (!condition->residual) return "free";
  return axis.end(side) == EndKind::Fixed ? "fixed node" : "ghost point";
}

std::string grid_text(const Program& program, const System& system) {
  std::string text;
  for (const AxisGeometry& geometry : system.geometry) {
    const Axis& axis = program.axes[geometry.id()];
    const std::string ends =
        axis.periodic ? "periodic"
                      : fmt::format("min: {}, max: {}", end_text(program, geometry, Side::Lower),
                                    end_text(program, geometry, Side::Upper));
    text += fmt::format("  {}: {} {} {} in [{}, {}]; {}\n", axis.name,
                        number_text(axis.count.value, program), axis.is_even() ? "even" : "uneven",
                        geometry.has_nodes() ? "nodes" : "cells", number_text(axis.from, program),
                        number_text(axis.to, program), ends);
  }
  const Time& time = program.time;
  return text + fmt::format("  {}: {} steps of {}\n", time.name,
                            number_text(time.steps.value, program),
                            number_text(time.step, program));
}

std::string overview(const Compilation& compilation, const Target& target) {
  const auto& [program, system, step, plan] = compilation;
  return fmt::format(
      "Grid:\n{}\nParts ({} split):\n{}\nScheme {}:\n{}\n{}  vectors: {} doubles; {} lines to a "
      "block\n",
      grid_text(program, system), program.split.empty() ? "the default" : "the program's",
      parts_text(system, program.names()), step.scheme, step_text(step, program.names()),
      plan_summary(plan), target.width, target.lines_per_block());
}

}  // namespace

std::string explain(const Compilation& compilation, Listing listing, const Target& target) {
  switch (listing) {
    case Listing::Stencils: return stencils_text(compilation.system, compilation.program.names());
    case Listing::Kernels: return kernels_text(compilation.plan);
    case Listing::Llvm: return llvm_text(compilation.plan, target);
    case Listing::Assembly: return assembly_text(compilation.plan, target);
    case Listing::Plan: break;
  }
  return overview(compilation, target);
}

}  // namespace pdec
