#include "compiler/discretize/system.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "compiler/discretize/equation.h"
#include "compiler/discretize/placement.h"
#include "compiler/discretize/slope_form.h"
#include "compiler/discretize/split.h"
#include "compiler/discretize/upwind.h"
#include "dsl/diagnostic.h"

namespace pdec {
namespace {

// A time derivative of the boundary data would be a source that these operators do not have.
void require_steady_ends(const Operator& of_rate, int id, const Ends& ends) {
  for (const AxisId axis : coupled_axes(of_rate.stencil).list()) {
    for (const Side side : both_sides) {
      const EndCondition& end = ends.conditions[axis][side];
      if (!end.varies_in_time()) continue;
      throw Error(end.span, "{} needs boundary data that are constant in time",
                  id == mass_operator ? "a mass operator" : "damping with a derivative in space")
          .help("subtract a formula that meets this condition from the field");
    }
  }
}

std::map<int, Written> written_operators(const Equation& equation, const Program& program) {
  std::map<int, Written> operators;
  for (const Written& part : split_equation(equation, program)) {
    operators.emplace(static_cast<int>(operators.size()), part);
  }
  const Span& span = program.field.equation.value().span;
  const auto add = [&](int id, const std::optional<Expr>& value) {
    if (value) operators[id] = {with_upwind_signs({*value, span}, *value, program), span};
  };
  add(mass_operator, equation.mass);
  add(damping_operator, equation.damping);
  if (equation.mass && (*equation.mass)->has_time) {
    throw Error(span, "the mass operator '{}' depends on time",
                to_text(*equation.mass, program.names(), 60));
  }
  return operators;
}

std::string kind_of(int id) {
  if (id < 0) return "";
  return id == 0 ? "explicit, " : "implicit, ";
}

}  // namespace

std::vector<int> System::summands(int id) const {
  if (id != whole_operator) return {id};
  std::vector<int> parts(implicit_part_count + 1);
  std::iota(parts.begin(), parts.end(), 0);
  return parts;
}

System discretize(const Program& program) {
  const Equation equation = solve_equation(program);
  const std::map<int, Written> operators = written_operators(equation, program);
  const Ends ends = read_ends(program);
  Differences differences(ends.geometry);
  Closure closure(program, ends);
  const auto without_ghosts = [&](const Written& e) {
    check_placement(e, program);
    return closure.without_ghosts(linear_form(differences.at(e.value)), e.span);
  };

  System system{.geometry = ends.geometry,
                .time_order = equation.time_order,
                .implicit_part_count = operators.rbegin()->first,
                .slope_form = slope_form_of(operators.at(0).value, ends.geometry),
                .capacity = differences.at(equation.capacity)};
  for (const auto& [id, written] : operators) {
    Operator& discrete = system.operators[id] = {written.value, {}, without_ghosts(written)};
    discrete.stencil = closure.with_fixed_values(discrete.with_fixed_nodes);
    if (id >= 0) continue;
    discrete.stencil = discrete.stencil.without_constant();
    require_steady_ends(discrete, id, ends);
  }
  const Field& field = program.field;
  if (equation.sign_test) {
    system.sign_test = without_ghosts({*equation.sign_test, field.equation.value().span});
  }
  const Stencil here = Stencil::of_atom(grid_value({}, system.all_axes()));
  system.fixed_value = closure.with_fixed_values(here, Points::All).constant();
  system.initial = differences.at(field.initial.value_or(Written{}).value);
  system.velocity = differences.at(field.velocity.value_or(Written{}).value);
  system.probes = discretize_probes(program, ends, equation.right_side, operators);
  return system;
}

std::string parts_text(const System& system, const Names& names) {
  std::string text;
  for (const auto& [id, part] : system.operators) {
    const AxisSet coupled = coupled_axes(part.stencil);
    text += fmt::format("  {} = {}\n", operator_name(id), to_text(part.written, names, 400));
    if (part.stencil.is_zero()) continue;
    text += "         " + kind_of(id);
    if (coupled.empty()) {
      text += "pointwise\n";
    } else if (is_spectral(part.stencil)) {
      text += fmt::format("spectral, along {}\n", to_text(coupled, names));
    } else {
      const std::size_t points = part.stencil.terms().size();
      text += fmt::format("{} points along {}\n", points, to_text(coupled, names));
    }
  }
  return text;
}

std::string stencils_text(const System& system, const Names& names) {
  std::string text;
  for (const auto& [id, part] : system.operators) {
    text += fmt::format("{} = {}\n", operator_name(id), to_text(part.written, names));
    std::vector<Term> terms = part.stencil.terms();
    std::ranges::sort(terms, {}, [](const Term& term) { return term.atom->offset; });
    for (const auto& [coefficient, value] : terms) {
      text += fmt::format("  {}: {}\n", to_text(value, names), to_text(coefficient, names));
    }
    if (!part.stencil.constant().is_number(0)) {
      text += fmt::format("  source: {}\n", to_text(part.stencil.constant(), names));
    }
  }
  return text;
}

}  // namespace pdec
