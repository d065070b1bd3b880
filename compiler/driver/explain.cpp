#include "compiler/driver/explain.h"

#include <fmt/ranges.h>

#include "compiler/codegen/machine_code.h"
#include "compiler/discretize/system_printer.h"
#include "compiler/plan/plan_printer.h"

namespace pdec {
namespace {

std::string number_text(Expr e, const Program& program) {
  const std::optional<double> value = evaluate(e, program.known);
  return value ? fmt::format("{:g}", *value) : to_text(e, program.names());
}

std::string condition_text(const System& system, FieldId field, AxisId axis, Side side) {
  if (system.ends.parts(field, axis, side).size() > 1) return "in parts";
  const EndCondition::Kind kind = system.ends.condition(field, axis, side).kind;
  if (kind == EndCondition::Kind::Free) return "free";
  if (kind != EndCondition::Kind::Given) return "no condition";
  return system.ends.is_fixed(field, axis, side) ? "fixed node" : "ghost point";
}

std::string end_text(const Program& program, const System& system, AxisId axis, Side side) {
  const bool is_centre = side == Side::Lower && program.axes[axis].has_centre;
  std::vector<std::string> words;
  for (const FieldId field : program.all_fields()) {
    const std::string word = is_centre ? "the centre" : condition_text(system, field, axis, side);
    words.push_back(program.fields.size() > 1 ? word + " for " + program.fields[field].name : word);
  }
  return fmt::to_string(fmt::join(words, " and "));
}

std::string_view spacing_text(const Axis& axis) {
  if (axis.spectral != Spectral::No) return "spectral";
  return axis.is_even() ? "even" : "uneven";
}

std::string grid_text(const Program& program, const System& system) {
  std::string text;
  for (const AxisGeometry& geometry : system.geometry()) {
    const Axis& axis = program.axes[geometry.id()];
    const std::string ends =
        axis.periodic
            ? "periodic"
            : fmt::format("min: {}, max: {}", end_text(program, system, geometry.id(), Side::Lower),
                          end_text(program, system, geometry.id(), Side::Upper));
    text += fmt::format("  {}: {} {} {} in [{}, {}]; {}\n", axis.name,
                        number_text(axis.count.value, program), spacing_text(axis),
                        geometry.has_nodes() ? "nodes" : "cells", number_text(axis.from, program),
                        number_text(axis.to, program), ends);
  }
  if (!program.time) return text + "  steady\n";
  const Time& time = *program.time;
  return text + fmt::format("  {}: {} steps of {}\n", time.name,
                            number_text(time.steps.value, program),
                            number_text(time.step, program));
}

std::string schemes_text(const Compilation& compilation) {
  const Program& program = compilation.program;
  const auto& [solve, start, decisions] = compilation.methods;
  std::string text = fmt::format("Scheme {}:\n{}", solve.name, method_text(solve, program.names()));
  if (program.solve.corrects_boundaries) text += "  with corrected values at fixed nodes\n";
  if (!start) return text;
  return text + fmt::format("Start {}, for {} steps of {} substeps:\n{}", start->name,
                            number_text(program.start.value().steps.value, program),
                            number_text(program.start.value().substeps.value, program),
                            method_text(*start, program.names()));
}

std::string overview(const Compilation& compilation, const Target& target) {
  const Program& program = compilation.program;
  return fmt::format(
      "Grid:\n{}\nParts ({} split):\n{}\n{}\n{}  vectors: {} doubles; {} lines to a block\n",
      grid_text(program, compilation.system),
      program.split.empty() ? "the default" : "the program's",
      parts_text(compilation.system, program.names()), schemes_text(compilation),
      plan_summary(compilation.plan), target.width, target.lines_per_block());
}

}  // namespace

const std::map<std::string, Listing>& listings() {
  static const std::map<std::string, Listing> named = {{"plan", Listing::Plan},
                                                       {"stencils", Listing::Stencils},
                                                       {"kernels", Listing::Kernels},
                                                       {"llvm", Listing::Llvm},
                                                       {"asm", Listing::Assembly}};
  return named;
}

std::string explain(const Compilation& compilation, Listing listing, const Target& given) {
  const Target target = tuned_to_sizes(given, compilation.program);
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
