#include "compiler/driver/compile.h"

#include "dsl/parser.h"
#include "runtime/abi.h"

namespace pdec {

ProblemShape shape_of(const System& system) {
  const auto has_weights = [](const FieldOperator& row) { return !row.stencil.terms().empty(); };
  return {.time_order = system.time_order,
          .part_count = system.implicit_part_count,
          .has_explicit_part = system.is_nonlinear(0) || system.any_of(0, has_weights),
          .has_mass = system.operators.contains(mass_operator),
          .has_damping = system.operators.contains(damping_operator)};
}

Target trimmed_to_sizes(Target target, const Program& program) {
  const std::optional<double> points = evaluate(program.axes.back().count.value, program.known);
  target.folds_lines = !points || *points + 0.5 >= static_cast<int>(PDEC_SHORTEST_FOLD);
  return target;
}

Compilation compile(Program program, const Overrides& overrides) {
  System system = discretize(program);
  std::optional<SchemeChoice> choice;
  if (!program.solve.scheme.definition) {
    choice = choose_scheme(program, system);
    program.solve = choice->solve;
  }
  Methods methods = instantiate_schemes(program, shape_of(system));
  Plan plan = plan_program(program, system, methods);
  return {std::move(program), std::move(system), std::move(choice),
          std::move(methods), std::move(plan),   overrides};
}

Compilation compile(const Source& source, const Overrides& overrides) {
  return compile(resolve(std::make_shared<const syntax::File>(parse_file(source)), overrides),
                 overrides);
}

CompiledCode compile_as_sized(const Compilation& compilation, const Target& target) {
  return compile_in_memory(compilation.plan, trimmed_to_sizes(target, compilation.program));
}

}  // namespace pdec
