#include "compiler/driver/compile.h"

#include <cmath>

#include "compiler/driver/code_cache.h"
#include "compiler/plan/cut_choice.h"
#include "dsl/parser.h"
#include "runtime/abi.h"

namespace pdec {

namespace {

double stated_points(const Axis& axis, const Program& program) {
  return evaluate(axis.count.value, program.known).value_or(1);
}

}  // namespace

double stated_points(const Program& program) {
  double points = 1;
  for (const Axis& axis : program.axes) points *= stated_points(axis, program);
  return points;
}

ProblemShape shape_of(const System& system) {
  const auto has_weights = [](const FieldOperator& row) { return !row.stencil.terms().empty(); };
  return {.time_order = system.time_order,
          .part_count = system.implicit_part_count,
          .has_explicit_part = system.is_nonlinear(0) || system.any_of(0, has_weights),
          .has_mass = system.operators.contains(mass_operator),
          .has_damping = system.operators.contains(damping_operator)};
}

// A sweep through transposes takes 8 lines at a time instead of 16 in two cases. If the grid does
// not fit the cache, that leaves room there for the next slab. On a short axis, it leaves fewer
// lanes idle in the last block.
Target tuned_to_sizes(Target target, const Program& program) {
  constexpr double most_cached_points = 1'000'000;
  constexpr double most_waste = 1.12;
  if (program.axes.size() < 2) return target;
  target.prefetches =
      stated_points(program) * static_cast<double>(program.fields.size()) > most_cached_points;
  const double lines = stated_points(program.axes[program.axes.size() - 2], program) - 1;
  const auto taken_in_blocks_of = [&](double block) { return block * std::ceil(lines / block); };
  target.takes_few_lines =
      target.prefetches || taken_in_blocks_of(16) > most_waste * taken_in_blocks_of(8);
  return target;
}

Target trimmed_to_sizes(Target target, const Program& program) {
  target = tuned_to_sizes(target, program);
  const std::optional<double> points = evaluate(program.axes.back().count.value, program.known);
  target.folds_lines = !points || *points + 0.5 >= static_cast<int>(PDEC_SHORTEST_FOLD);
  target.shares_passes = stated_points(program) >= static_cast<int>(PDEC_FEWEST_SHARED);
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
  Plan plan = plan_for_ranks(program, system, methods, overrides.ranks);
  return {std::move(program), std::move(system), std::move(choice),
          std::move(methods), std::move(plan),   overrides};
}

Compilation compile(const Source& source, const Overrides& overrides) {
  return compile(resolve(std::make_shared<const syntax::File>(parse_file(source)), overrides),
                 overrides);
}

CompiledCode compile_as_sized(const Compilation& compilation, const Target& target) {
  return compile_with_cache(compilation.plan, trimmed_to_sizes(target, compilation.program));
}

CompiledCode compile_with_cache(const Plan& plan, const Target& target) {
  return compile_in_memory(plan, target, &CodeCache::of_user());
}

}  // namespace pdec
