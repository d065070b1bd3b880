#include "compiler/driver/scheme_choice.h"

#include <algorithm>
#include <cmath>

#include "dsl/fingerprint.h"
#include "dsl/library.h"

namespace pdec {
namespace {

// factor*div(c*d(u, axis), axis), which is self-adjoint with the weight 1/factor.
struct Diffusion {
  AxisId axis;
  Expr factor;
};

bool is_diffusive_flux(Expr flux, AxisId axis, const Program& program) {
  const Expr slope = make(Op::Derivative, {program.field_value()}, {.axis = axis});
  const LinearForm form = linear_form(flux);
  return form.terms().size() == 1 && form.has(slope);
}

// Nothing unless the part is one such term, with perhaps a reaction and a source.
std::optional<Diffusion> as_diffusion(Expr part, const Program& program) {
  const LinearForm form = linear_form(part).without(program.field_value());
  if (form.terms().size() != 1) return std::nullopt;
  const auto& [factor, atom] = form.terms().front();
  if (!follows_the_axis(atom) || !is_diffusive_flux(atom.operand(0), atom->axis, program)) {
    return std::nullopt;
  }
  return Diffusion{atom->axis, factor};
}

bool is_same_everywhere(Expr formula) {
  const Expr elsewhere = replace(formula, [](Expr part) {
    return part.is(Op::Coordinate) ? std::optional(leaf(Op::Counter, part->axis)) : std::nullopt;
  });
  return !contains(formula, Op::Width) && is_identically_zero(formula - elsewhere);
}

bool share_a_weight(const Diffusion& a, const Diffusion& b) {
  const bool need_none = !a.factor->axes.contains(a.axis) && !b.factor->axes.contains(b.axis);
  return need_none || is_same_everywhere(a.factor / b.factor);
}

bool varies_only_along(const Stencil& stencil, AxisId axis) {
  return std::ranges::all_of(stencil.terms(), [&](const Term& term) {
    return term.coefficient->axes.is_within(AxisSet(axis));
  });
}

// At one point of the end, which is enough to catch a hot body put into cold water.
bool starts_off_its_end(const Program& program, AxisId axis, Side side, Expr residual) {
  const auto at_start = [&](Expr formula) {
    const Expr there = replace(formula, [&](Expr part) -> std::optional<Expr> {
      if (part.is(Op::Time)) return program.time.value().from;
      if (!part.is(Op::Coordinate)) return std::nullopt;
      const Axis& along = program.axes[part->axis];
      return part->axis == axis ? along.end(side) : 0.6 * along.from + 0.4 * along.to;
    });
    return std::abs(evaluate(there, program.known).value_or(0));
  };
  const Expr initial = program.field.initial.value().value;
  return at_start(substitute(residual, program.field_value(), initial)) >
         1e-9 * (1 + at_start(initial));
}

bool has_kinks(Expr formula) {
  const auto is_kinked = [](Expr call) {
    using enum Function;
    return std::ranges::count(std::array{Abs, Sign, Floor, Ceil, Min, Max}, call->function) > 0;
  };
  return contains(formula, Op::Less) || contains(formula, Op::LessEqual) ||
         contains(formula, Op::Delta) ||
         std::ranges::any_of(find_all(formula, Op::Call), is_kinked);
}

// What the ends ask of a scheme.
struct EndSurvey {
  bool is_open = false;  // `free` or no condition, which is not self-adjoint
  bool has_moving_nodes = false;
  bool has_moving_ghosts = false;
  bool has_jump_at_start = false;
};

EndSurvey survey_ends(const Program& program, const System& system) {
  EndSurvey survey;
  for (const AxisGeometry& axis : system.geometry) {
    for (const Side side : both_sides) {
      if (axis.is_periodic()) continue;
      const std::optional<Condition>& condition = program.field.conditions[axis.id()][side];
      if (!condition || !condition->residual) {
        survey.is_open = true;
        continue;
      }
      const Expr residual = *condition->residual;
      const bool is_fixed = axis.end(side) == EndKind::Fixed;
      (is_fixed ? survey.has_moving_nodes : survey.has_moving_ghosts) |= residual->has_time;
      survey.has_jump_at_start |= residual->derivative_axes.empty() &&
                                  starts_off_its_end(program, axis.id(), side, residual);
    }
  }
  return survey;
}

// Factors that are self-adjoint and non-negative are stable in any number if they commute. Two are
// stable even if they do not, in a first-order equation.
std::optional<std::string> objection_to_splitting(const Program& program, const System& system,
                                                  const EndSurvey& ends) {
  const int count = system.implicit_part_count;
  if (count == 1) return "there is nothing to split";
  if (system.operators.size() > system.summands(whole_operator).size()) {
    return "no theorem covers splitting beside a mass operator or damping";
  }
  if (!system.stencil(0).is_zero()) return "splitting would leave some terms explicit";
  std::vector<Diffusion> parts;
  bool commute = true;
  for (int part = 1; part <= count; ++part) {
    const std::optional<Diffusion> diffusion =
        as_diffusion(system.operators.at(part).written, program);
    if (!diffusion || ends.is_open) return "its parts are not known to be self-adjoint";
    if (weights_vary_in_time(system.stencil(part))) return "its coefficients change in time";
    commute = commute && varies_only_along(system.stencil(part), diffusion->axis);
    parts.push_back(*diffusion);
  }
  if (!commute && (count > 2 || system.time_order == 2 || !share_a_weight(parts[0], parts[1]))) {
    return "its parts do not commute, so splitting may be unstable";
  }
  if (ends.has_moving_ghosts)
    return "its boundary data change in time, which can cost a split its order";
  if (system.time_order == 1 &&
      (ends.has_jump_at_start || has_kinks(program.field.initial.value().value))) {
    return "its start values have a jump or a kink, which a split scheme would not damp";
  }
  return std::nullopt;
}

SchemeChoice choice_of(const std::string& name, std::string reason, const Program& program) {
  const SchemeUse use{.definition = library_schemes().at(name),
                      .span = program.field.equation.value().span};
  return {{.scheme = use}, name + "()", std::move(reason)};
}

}  // namespace

SchemeChoice choose_scheme(const Program& program, const System& system) {
  if (system.time_order == 0) return choice_of("direct", "the problem is steady", program);
  const bool is_wave = system.time_order == 2;
  const EndSurvey ends = survey_ends(program, system);
  if (std::optional<std::string> objection = objection_to_splitting(program, system, ends)) {
    return choice_of(is_wave ? "wave_implicit" : "tr_bdf2", std::move(*objection), program);
  }
  SchemeChoice choice =
      choice_of(is_wave ? "wave_factorized" : "douglas",
                "its parts diffuse along one axis each, and split stably", program);
  if (ends.has_moving_nodes) {
    choice.solve.corrects_boundaries = true;
    choice.text += " with boundaries = corrected";
  }
  return choice;
}

}  // namespace pdec
