#include "compiler/discretize/objections.h"

#include <fmt/format.h>

#include <algorithm>

#include "compiler/discretize/closure.h"
#include "compiler/discretize/linearize.h"
#include "compiler/discretize/triangle.h"

namespace pdec {
namespace {

// The checks of one field's rows at one end.
class EndInspector {
 public:
  EndInspector(const Program& program, const Ends& ends, FieldId field, AxisId axis, Side side,
               std::vector<Probe>& probes)
      : program_(program),
        ends_(ends),
        field_(field),
        rows_(ends.fields[field].geometry),
        axis_(rows_[axis]),
        side_(side),
        probes_(probes) {}

  // Whether a term reaches across an end depends on numbers, so the run has to look.
  void check_open_ends(const std::map<int, Part>& operators) {
    if (axis_.is_periodic() || axis_.end(side_) == EndKind::Fixed) return;
    const Axis& written = program_.axes[axis_.id()];
    const std::string end = fmt::format("{} = {}", written.name, end_name(side_));
    for (const FieldId reached : program_.all_fields()) {
      const EndCondition& rest = ends_.condition(reached, axis_.id(), side_);
      if (rest.kind != EndCondition::Kind::Missing) continue;
      const std::string& name = program_.fields[reached].name;
      const std::string whose =
          reached == field_ ? "its equation"
                            : fmt::format("the equation of '{}'", program_.fields[field_].name);
      add({in_part(rest, reaches_across(operators, reached)), written.span},
          fmt::format("'{}' has no boundary condition {} {}, but {} reaches across that end", name,
                      rest.where.is_number(1) ? "at" : "on a part of", end, whose),
          fmt::format("add one, such as 'boundary {0}: {1} = 0' or 'boundary {0}: free{2}'", end,
                      name, program_.fields.size() > 1 ? " " + name : ""));
    }
  }

  // Where its derivative drops out, a condition would turn an unknown node into a fixed one.
  void check_slope() {
    for (const EndCondition& part : ends_.parts(field_, axis_.id(), side_)) {
      const bool has_slope =
          part.kind == EndCondition::Kind::Given && axis_.ends_at_unknown_node(side_);
      if (!has_slope || is_constant(part.of_slope) || part.of_slope->has_field) continue;
      add({in_part(part, is_false(Differences(rows_).at(part.of_slope))), part.span},
          "this condition loses its derivative at some nodes or at some times",
          "give the values of such nodes with 'where', or take an axis of cells");
    }
  }

 private:
  Expr in_part(const EndCondition& part, Expr test) const {
    return ends_.unless_idle(where(ends_.sampled(part.where, End{axis_.id(), side_}, {}), test),
                             field_);
  }

  void add(const Written& test, std::string message, std::string help) {
    if (test.value.is_number(0)) return;
    const Attributes on_end{.id = no_span,
                            .axis = axis_.id(),
                            .measure = MeasureKind::EndMaximum,
                            .side = side_,
                            .fixed_ends = fixed_ends_of(rows_)};
    probes_.push_back({.kind = Probe::Kind::Objection,
                       .name = std::move(message),
                       .value = {make(Op::Measure, {test.value}, on_end), test.span},
                       .help = std::move(help)});
    if (test.value->has_time || test.value->has_field) probes_.back().every = Written{1, test.span};
  }

  // A weight such as sin(pi*x) at x = 1 is zero only to rounding, so the weights one point further
  // in set the scale.
  Expr reaches_across(const std::map<int, Part>& operators, FieldId reached) const {
    const auto looks_out = [&](Expr value) {
      return value->id == reached && value->offset[axis_.id()] * outward(side_) > 0;
    };
    Differences unclipped(rows_, EndFaces::Beyond);
    std::vector<Expr> beyond;
    std::vector<Expr> all;
    for (const auto& [id, part] : operators) {
      const Stencil weights =
          linearized(linear_form(unclipped.at(without_triangles(part.values[field_]))));
      for (const auto& [weight, atom] : weights.terms()) {
        const Expr size = call(Function::Abs, weight);
        if (!weight->has_iterate) all.push_back(size);
        if (std::ranges::any_of(find_all(atom, Op::GridValue), looks_out)) beyond.push_back(size);
      }
    }
    if (beyond.empty()) return 0;
    const Expr scale = shifted(add_up(all), moved({}, axis_.id(), -outward(side_)));
    return less(1e-10 * finite_or(scale, 0), at_current_state(add_up(beyond)));
  }

  Expr at_current_state(Expr weight) const {
    const Expr open = replace(weight, [](Expr part) -> std::optional<Expr> {
      if (!part.is(Op::Iterate)) return std::nullopt;
      return make(Op::GridValue, {}, part->attributes());
    });
    return Closure(program_, ends_, rows_, program_.fields[field_].equation.value().span)
        .closed(open);
  }

  const Program& program_;
  const Ends& ends_;
  FieldId field_;
  const Geometry& rows_;
  const AxisGeometry& axis_;
  Side side_;
  std::vector<Probe>& probes_;
};

}  // namespace

std::vector<Probe> objections_to_ends(const Program& program, const Ends& ends,
                                      const std::map<int, Part>& operators) {
  std::vector<Probe> probes;
  for (const FieldId field : program.all_fields()) {
    for (const AxisId axis : program.all_axes().list()) {
      for (const Side side : both_sides) {
        EndInspector inspector(program, ends, field, axis, side, probes);
        inspector.check_open_ends(operators);
        inspector.check_slope();
      }
    }
  }
  return probes;
}

}  // namespace pdec
