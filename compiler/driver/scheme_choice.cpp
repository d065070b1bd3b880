#include "compiler/driver/scheme_choice.h"

#include <algorithm>
#include <cmath>

#include "dsl/calculus.h"
#include "dsl/fingerprint.h"
#include "dsl/library.h"

namespace pdec {
namespace {

// factor*div(conductivity*d(u, axis), axis) + reaction*u + source. It is self-adjoint with the
// weight 1/factor.
struct Diffusion {
  AxisId axis;
  Expr factor;
  Expr conductivity;
  Expr reaction;
  Expr source;
};

std::optional<Diffusion> as_diffusion(Expr part, const Program& program) {
  const Expr field = program.field_value({});
  const LinearForm whole = linear_form(part);
  const LinearForm form = whole.without(field);
  if (form.terms().size() != 1 || !follows_the_axis(form.terms().front().atom)) return std::nullopt;
  const auto& [factor, atom] = form.terms().front();
  const Expr slope = make(Op::Derivative, {field}, {.axis = atom->axis});
  const LinearForm flux = linear_form(atom.operand(0));
  if (flux.terms().size() != 1 || !flux.has(slope)) return std::nullopt;
  return Diffusion{atom->axis, factor, flux.coefficient(slope), whole.coefficient(field),
                   whole.constant()};
}

bool is_same_everywhere(Expr formula) {
  const Expr elsewhere = replace(formula, [](Expr part) {
    return part.is(Op::Coordinate) ? std::optional(leaf(Op::Counter, part->axis)) : std::nullopt;
  });
  return !contains(formula, Op::Width) && !formula->has_data &&
         is_identically_zero(formula - elsewhere);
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

using Objection = std::optional<std::string>;

// Looks for a reason why the problem should not be split. The checks run in order, and the later
// ones use what the earlier ones have found.
class Survey {
 public:
  Survey(const Program& program, const System& system) : program_(program), system_(system) {}

  Objection objection() {
    for (const auto check : {&Survey::check_operators, &Survey::check_parts, &Survey::check_ends,
                             &Survey::check_product, &Survey::check_stiffness}) {
      if (Objection found = (this->*check)()) return found;
    }
    return std::nullopt;
  }

  bool has_moving_nodes() const { return has_moving_nodes_; }

 private:
  Objection check_operators() {
    if (!program_.split.empty()) return "the signs of a program's own parts are not known";
    if (system_.implicit_part_count == 1) return "there is nothing to split";
    if (system_.is_nonlinear(whole_operator))
      return "no theorem covers splitting a nonlinear problem";
    if (program_.fields.size() > 1)
      return "the parts of several fields are not known to be self-adjoint";
    if (system_.operators.size() > system_.summands(whole_operator).size()) {
      return "no theorem covers splitting beside a mass operator or damping";
    }
    if (!system_.stencil(0, {}).is_zero()) return "splitting would leave some terms explicit";
    return std::nullopt;
  }

  Objection check_parts() {
    for (int id = 1; id <= system_.implicit_part_count; ++id) {
      const std::optional<Diffusion> part =
          as_diffusion(system_.operators.at(id).front().written, program_);
      if (!part) return "its parts are not known to be self-adjoint";
      if (weights_vary_in_time(system_.stencil(id, {}))) return "its coefficients change in time";
      if (!is_never_positive(part->reaction)) return "its reaction may make a part grow";
      parts_commute_ = parts_commute_ && varies_only_along(system_.stencil(id, {}), part->axis);
      is_rough_ = is_rough_ || contains(part->source, Op::Delta);
      parts_.push_back(*part);
    }
    return std::nullopt;
  }

  Objection check_ends() {
    if (system_.ends.has_scattered_points()) return "its fixed points make up no whole ends";
    for (const AxisGeometry& axis : system_.geometry()) {
      for (const Side side : both_sides) {
        if (axis.is_periodic()) continue;
        if (Objection found = check_end(axis, side)) return found;
      }
    }
    return std::nullopt;
  }

  Objection check_end(const AxisGeometry& axis, Side side) {
    const EndCondition& end = system_.ends.condition({}, axis.id(), side);
    if (system_.ends.parts({}, axis.id(), side).size() > 1) return "an end has several conditions";
    if (end.kind != EndCondition::Kind::Given) return "a free end is not self-adjoint";
    const LinearForm condition = linear_form(end.residual);
    const Expr of_value = condition.coefficient(program_.field_value({}));
    if (end.residual->has_time && axis.end(side) != EndKind::Fixed) {
      return "its boundary data change in time, which can cost a split scheme its order";
    }
    has_moving_nodes_ = has_moving_nodes_ || end.residual->has_time;
    if (!end.of_slope.is_number(0)) {
      if (is_never_positive(-outward(side) * of_value / end.of_slope)) return std::nullopt;
      return "a boundary condition may make a part grow";
    }
    // One point of the end is enough to catch a hot body that is put into cold water.
    const Expr start = substitute(program_.fields.front().initial.value().value,
                                  coordinate(axis.id()), axis.end_position(side));
    const double jump = sample(start + condition.constant() / of_value);
    is_rough_ = is_rough_ || jump > 1e-9 * (1 + sample(start));
    return std::nullopt;
  }

  // Factors that are self-adjoint and non-negative are stable in any number if they commute. Two
  // are stable even if they do not, in a first-order equation.
  Objection check_product() {
    if (parts_commute_) return std::nullopt;
    if (parts_.size() == 2 && system_.time_order == 1 && share_a_weight(parts_[0], parts_[1])) {
      return std::nullopt;
    }
    return "its parts do not commute, so splitting may be unstable";
  }

  // A split scheme is stable with stiff modes, but leaves them nearly as they are.
  Objection check_stiffness() {
    if (system_.time_order == 2) return std::nullopt;
    if (is_rough_ || !program_.events.empty() || system_.has_constraints() ||
        has_kinks(program_.fields.front().initial.value().value)) {
      return "its data have a jump or a kink, which a split scheme would not damp";
    }
    for (const Diffusion& part : parts_) {
      const Expr length = system_.geometry()[part.axis].length();
      // The slowest mode decays at pi^2 times the diffusivity over the squared length.
      const Expr rate = 10 * part.factor * part.conductivity / (length * length);
      if (sample(rate * program_.plain_step()) <= 1) continue;
      return "its step is longer than the slowest mode lives, which a split scheme would not damp";
    }
    return std::nullopt;
  }

  bool is_never_positive(Expr formula) const {
    return evaluate(formula, program_.known).value_or(1) <= 0;
  }

  // Its size at one point inside the grid, at the start; 0 if only the grid can tell.
  double sample(Expr formula) const {
    const Expr there = replace(formula, [&](Expr part) -> std::optional<Expr> {
      if (part.is(Op::Time)) return program_.time.value().from;
      if (!part.is(Op::Coordinate)) return std::nullopt;
      return 0.6 * program_.axes[part->axis].from + 0.4 * program_.axes[part->axis].to;
    });
    return std::abs(evaluate(there, program_.known).value_or(0));
  }

  const Program& program_;
  const System& system_;
  std::vector<Diffusion> parts_;
  bool parts_commute_ = true;
  bool is_rough_ = false;
  bool has_moving_nodes_ = false;
};

SchemeChoice choice_of(const std::string& name, std::string reason, const Program& program) {
  const SchemeUse use{.definition = library_schemes().at(name),
                      .span = program.fields.front().equation.value().span};
  return {{.scheme = use}, name + "()", std::move(reason)};
}

}  // namespace

SchemeChoice choose_scheme(const Program& program, const System& system) {
  if (system.time_order == 0) return choice_of("direct", "the problem is steady", program);
  const bool is_wave = system.time_order == 2;
  Survey survey(program, system);
  if (Objection objection = survey.objection()) {
    return choice_of(is_wave ? "wave_implicit" : "tr_bdf2", std::move(*objection), program);
  }
  SchemeChoice choice =
      choice_of(is_wave ? "wave_factorized" : "douglas",
                "its parts diffuse along one axis each, and split stably", program);
  if (survey.has_moving_nodes()) {
    choice.solve.corrects_boundaries = true;
    choice.solve.options["boundaries"] = "corrected";
    choice.text += " with boundaries = corrected";
  }
  return choice;
}

}  // namespace pdec
