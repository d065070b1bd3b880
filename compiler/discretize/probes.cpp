#include "compiler/discretize/probes.h"

#include <fmt/core.h>

#include <algorithm>

#include "compiler/discretize/placement.h"
#include "compiler/discretize/triangle.h"
#include "compiler/discretize/upwind.h"

namespace pdec {
namespace {

// The `id` of a Measure that the user did not write.
constexpr int no_span = -1;

Expr measure_of(MeasureKind kind, Expr e) {
  return make(Op::Measure, {e}, {.id = no_span, .measure = kind});
}

// A print need not be linear, so its grid values are closed one by one. But one under a switch may
// lie far beyond an end where the switch is off.
bool is_closed_whole(Expr e) {
  if (!e.is(Op::Where)) return e.is(Op::GridValue) || e.is(Op::Triangle);
  const LinearForm form = linear_form(e);
  return std::ranges::all_of(form.terms(), [](const Term& term) {
    const Expr value = term.atom.is(Op::Spectral) ? term.atom.operand(0) : term.atom;
    return value.is(Op::GridValue);
  });
}

class ProbeMaker {
 public:
  ProbeMaker(const Program& program, const Ends& ends, Expr right_side,
             const std::map<int, Written>& operators)
      : program_(program), ends_(ends), right_side_(right_side), operators_(operators) {}

  std::vector<Probe> make_all() && {
    for (const AxisGeometry& axis : ends_.geometry) {
      for (const Side side : both_sides) {
        check_open_end(axis, side);
        check_slope(axis, side);
      }
    }
    for (const Print& print : program_.prints) {
      probes_.push_back({Probe::Kind::Print, print.name, discretize(print.value), print.every});
    }
    if (program_.field.exact) add_errors(*program_.field.exact);
    return std::move(probes_);
  }

 private:
  void add_errors(const Written& exact) {
    const Expr error = program_.field_value() - exact.value;
    const Expr largest = measure_of(MeasureKind::Maximum, call(Function::Abs, error));
    const Expr l2 = call(Function::Sqrt, measure_of(MeasureKind::Integral, error * error));
    const std::string& name = program_.field.name;
    probes_.push_back({Probe::Kind::MaximumError, name, discretize({largest, exact.span})});
    probes_.push_back({Probe::Kind::L2Error, name, discretize({l2, exact.span})});
  }

  Written discretize(const Written& number) {
    check_placement(number, program_);
    Rule rule = [&](Expr part) -> std::optional<Expr> {
      if (!part->has_measure) return part;
      if (!part.is(Op::Measure)) return std::nullopt;
      std::vector<Expr> operands = part->operands;
      for (Expr& operand : operands) operand = replace(operand, rule);
      return discretize_measure(std::move(operands), part->attributes(), number.span);
    };
    return {replace(with_upwind_signs(number, right_side_, program_), rule), number.span};
  }

  Expr discretize_measure(std::vector<Expr> operands, Attributes measure, const Span& span) {
    measure.only_unknowns = operands[0]->has_field && !operands[0]->derivative_axes.empty();
    Location location;
    if (measure.measure == MeasureKind::Flux) {
      location = location.moved_by(measure.axis, outward(measure.side));
    }
    const Points points = measure.only_unknowns ? Points::Unknown : Points::All;
    operands[0] = replace(differences_.at(operands[0], location), [&](Expr part) {
      std::optional<Expr> closed;
      if (part.is(Op::Measure)) closed = part;
      if (is_closed_whole(part)) {
        const Stencil stencil = closure_.without_ghosts(linear_form(part), span);
        closed = closure_.with_fixed_values(stencil, points).to_expr();
      }
      return closed;
    });
    return make(Op::Measure, std::move(operands), measure);
  }

  // Whether a term reaches across an end depends on numbers, so the run has to look.
  void check_open_end(const AxisGeometry& axis, Side side) {
    const bool is_open = ends_.conditions[axis.id()][side].kind == EndCondition::Kind::Missing;
    if (!is_open || axis.is_periodic()) return;
    const Axis& written = program_.axes[axis.id()];
    const std::string end = fmt::format("{} = {}", written.name, end_name(side));
    add_objection(
        {reaches_across(axis, side), written.span}, axis.id(), side,
        fmt::format(
            "'{}' has no boundary condition at {}, but its equation reaches across that end",
            program_.field.name, end),
        fmt::format("add one, such as 'boundary {}: {} = 0' or 'boundary {}: free'", end,
                    program_.field.name, end));
  }

  // Where its derivative drops out, a condition would turn an unknown node into a fixed one.
  void check_slope(const AxisGeometry& axis, Side side) {
    const EndCondition& end = ends_.conditions[axis.id()][side];
    const bool has_slope =
        end.kind == EndCondition::Kind::Linear && axis.ends_at_unknown_node(side);
    if (!has_slope || is_constant(end.of_slope)) return;
    add_objection({is_false(differences_.at(end.of_slope)), end.span}, axis.id(), side,
                  "not supported yet: a condition on nodes that holds its derivative only in some "
                  "places or at some times",
                  "on an axis of cells, the derivative's coefficient may vanish");
  }

  void add_objection(const Written& test, AxisId axis, Side side, std::string message,
                     std::string help) {
    if (test.value.is_number(0)) return;
    const Attributes on_end{.id = no_span,
                            .axis = axis,
                            .measure = MeasureKind::EndMaximum,
                            .side = side,
                            .only_unknowns = true};
    probes_.push_back({.kind = Probe::Kind::Objection,
                       .name = std::move(message),
                       .value = {make(Op::Measure, {test.value}, on_end), test.span},
                       .help = std::move(help)});
    if (test.value->has_time) probes_.back().every = Written{1, test.span};
  }

  // A weight such as sin(pi*x) at x = 1 is zero only to rounding, so the weights one point further
  // in set the scale.
  Expr reaches_across(const AxisGeometry& axis, Side side) {
    std::vector<Expr> beyond;
    std::vector<Expr> all;
    for (const auto& [id, part] : operators_) {
      const Stencil stencil = linear_form(unclipped_.at(without_triangles(part.value))).pruned();
      for (const auto& [coefficient, atom] : stencil.terms()) {
        all.push_back(call(Function::Abs, coefficient));
        const auto looks_out = [&](Expr value) {
          return value->offset[axis.id()] * outward(side) > 0;
        };
        if (std::ranges::any_of(find_all(atom, Op::GridValue), looks_out)) {
          beyond.push_back(all.back());
        }
      }
    }
    if (beyond.empty()) return 0;
    const Expr scale = shifted(add_up(all), moved({}, axis.id(), -outward(side)));
    return less(1e-10 * finite_or(scale, 0), add_up(beyond));
  }

  const Program& program_;
  const Ends& ends_;
  Expr right_side_;
  const std::map<int, Written>& operators_;
  Differences differences_{ends_.geometry};
  Differences unclipped_{ends_.geometry, EndFaces::Beyond};
  Closure closure_{program_, ends_};
  std::vector<Probe> probes_;
};

}  // namespace

std::vector<Probe> discretize_probes(const Program& program, const Ends& ends, Expr right_side,
                                     const std::map<int, Written>& operators) {
  return ProbeMaker(program, ends, right_side, operators).make_all();
}

}  // namespace pdec
