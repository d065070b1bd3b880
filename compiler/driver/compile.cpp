#include "compiler/driver/compile.h"

#include "dsl/parser.h"

namespace pdec {

Compilation compile(const Source& source, const Overrides& overrides) {
  Program program = resolve(parse_file(source), overrides);
  System system = discretize(program);
  Step step = instantiate_scheme(program, system.implicit_part_count());
  Plan plan = plan_program(program, system, step);
  return {std::move(program), std::move(system), std::move(step), std::move(plan)};
}

}  // namespace pdec
