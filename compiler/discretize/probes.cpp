#include "compiler/discretize/probes.h"

#include <algorithm>
#include <span>

#include "compiler/discretize/closure.h"
#include "compiler/discretize/objections.h"
#include "compiler/discretize/placement.h"
#include "compiler/discretize/upwind.h"

namespace pdec {
namespace {

Expr measure_of(MeasureKind kind, Expr e) {
  return make(Op::Measure, {e}, {.id = no_span, .measure = kind});
}

std::vector<FieldId> differentiated_fields(Expr e) {
  Expr derivatives;
  replace(e, [&](Expr part) -> std::optional<Expr> {
    if (part->has_field && !is_stencil_operation(part)) return std::nullopt;
    if (part->has_field) derivatives += part;
    return part;
  });
  return fields_in(derivatives);
}

class ProbeMaker {
 public:
  ProbeMaker(const Program& program, const Ends& ends, const PerField<Equation>& equations)
      : program_(program), ends_(ends) {
    for (const FieldId field : program.all_fields()) {
      right_sides_.push_back({field, equations[field].right_side});
    }
  }

  void add_spreads(std::vector<Probe>& probes) const {
    for (const auto& [difference, span] : program_.spreads) {
      const Expr size = finite_or(call(Function::Abs, difference), 0);
      probes.push_back({Probe::Kind::Spread, "spread",
                        discretize({measure_of(MeasureKind::Maximum, size), span})});
    }
  }

  // A step passes over an obstacle that is no number.
  void add_obstacles(std::vector<Probe>& probes) const {
    for (const Field& field : program_.fields) {
      for (const std::optional<Written>& obstacle :
           {field.obstacles.lower, field.obstacles.upper}) {
        if (!obstacle) continue;
        const Expr first = at_time(obstacle->value, make(Op::Time) + make(Op::TimeStep));
        const Expr is_absent =
            at_points(make(Op::NotEqual, {first, first}), ends_.stored, obstacle->span);
        const Expr test = ends_.unless_idle(is_absent, FieldId(&field - program_.fields.data()));
        const Attributes unknowns{.id = no_span,
                                  .measure = MeasureKind::Maximum,
                                  .fixed_ends = fixed_ends_of(ends_.stored)};
        probes.push_back({Probe::Kind::Objection,
                          "this obstacle is no number at some points",
                          {make(Op::Measure, {test}, unknowns), obstacle->span}});
      }
    }
  }

  Expr new_values(const Assignment& assignment) const {
    const auto& [field, value] = assignment;
    const Expr values =
        at_points(discretize(value).value, ends_.fields[field].geometry, value.span);
    const Expr is_active = ends_.unless_idle(1, field);
    return is_active.is_number(1) ? values : choose(is_active, values, 0);
  }

  void add_numbers(std::vector<Probe>& probes) const {
    for (const Print& print : program_.prints) {
      probes.push_back({Probe::Kind::Print, print.name, discretize(print.value), print.every});
    }
    for (const FieldId id : program_.all_fields()) {
      const Field& field = program_.fields[id];
      if (!field.exact) continue;
      const auto& [exact, span] = *field.exact;
      const Expr error = program_.field_value(id) - exact;
      const Expr largest = measure_of(MeasureKind::Maximum, call(Function::Abs, error));
      const Expr l2 = call(Function::Sqrt, measure_of(MeasureKind::Integral, error * error));
      probes.push_back({Probe::Kind::MaximumError, field.name, discretize({largest, span})});
      probes.push_back({Probe::Kind::L2Error, field.name, discretize({l2, span})});
    }
  }

  void add_views(std::vector<Probe>& probes) const {
    for (int file = 0; file < std::ssize(program_.files); ++file) {
      for (const auto& [name, value] : program_.files[file].views) {
        probes.push_back(
            {.kind = Probe::Kind::View, .name = name, .value = discretize(value), .file = file});
      }
    }
    // Where points are fixed here and there, even a comparison of two runs needs these. They are
    // last.
    if (!program_.shows_fields && !ends_.has_scattered_points()) return;
    for (const FieldId id : program_.all_fields()) {
      const Field& field = program_.fields[id];
      const Expr values = measure_of(MeasureKind::Values, program_.field_value(id));
      probes.push_back({Probe::Kind::View, field.name, discretize({values, field.span})});
    }
  }

 private:
  Written discretize(const Written& number) const {
    check_placement(number, program_);
    Replacer rewrite([&](Expr part) -> std::optional<Expr> {
      if (!part->has_measure) return part;
      if (!part.is(Op::Measure)) return std::nullopt;
      std::vector<Expr> operands = part->operands;
      for (Expr& operand : operands) operand = rewrite(operand);
      return discretize_measure(std::move(operands), part->attributes(), number.span);
    });
    return {rewrite(with_upwind_signs(number, right_sides_, program_)), number.span};
  }

  Expr at_points(Expr e, const Geometry& rows, const Span& span,
                 const Location& location = {}) const {
    return Closure(program_, ends_, rows, span).closed(Differences(rows).at(e, location));
  }

  // Where points are fixed here and there, its operand becomes a Tuple of the values and a mask of
  // the points that take part.
  Expr discretize_measure(std::vector<Expr> operands, Attributes measure, const Span& span) const {
    const std::vector<FieldId> differentiated = differentiated_fields(operands[0]);
    measure.fixed_ends = ends_fixed_by(differentiated);
    Expr takes_part = is_unknown(differentiated);
    if (measure.measure == MeasureKind::Flux) {
      const std::vector<FieldId> fields = fields_of_flux(operands[0]);
      const Offset inward = moved({}, measure.axis, -outward(measure.side));
      const Expr is_open = is_open_end(fields, measure);
      takes_part = choose(is_open, takes_part, is_unknown(differentiated, inward));
      operands[0] = flux_of(operands[0], is_open, measure, span);
    } else {
      operands[0] = at_points(operands[0], with_fixed_ends(ends_.stored, measure.fixed_ends), span);
    }
    if (!takes_part.is_number(1)) operands[0] = make(Op::Tuple, {operands[0], takes_part});
    for (Expr& position : std::span(operands).subspan(1))
      position = at_points(position, ends_.stored, span);
    return make(Op::Measure, std::move(operands), measure);
  }

  // Apart from whole ends, which the runtime leaves out.
  Expr is_unknown(const std::vector<FieldId>& fields, const Offset& offset = {}) const {
    Expr is_active = 1;
    for (const FieldId field : fields) {
      if (ends_.has_scattered_points(field))
        is_active = ends_.unless_idle(is_active, field, offset);
    }
    return is_active;
  }

  // Of a flux's outermost point: it is no node that a part of its end or a region fixes.
  Expr is_open_end(const std::vector<FieldId>& fields, const Attributes& flux) const {
    const Geometry rows = with_fixed_ends(ends_.stored, ends_fixed_by(fields));
    if (!rows[flux.axis].ends_at_unknown_node(flux.side)) return 1;
    Expr is_open = 1;
    for (const FieldId field : fields) {
      for (const auto& [end, condition] : ends_.fields[field].fixings) {
        if (end && (end->axis != flux.axis || end->side != flux.side)) continue;
        is_open *= is_false(ends_.sampled(condition.where, end, {}));
      }
    }
    return is_open;
  }

  // Beside a fixed node it is that of the first inner face. It adds that end to those left out.
  Expr flux_of(Expr flux, Expr is_open, Attributes& measure, const Span& span) const {
    const PerSide<AxisSet> fixed = ends_fixed_by(fields_of_flux(flux));
    for (const Side side : both_sides) {
      if (fixed[side].contains(measure.axis)) measure.fixed_ends[side] |= AxisSet(measure.axis);
    }
    const Geometry rows = with_fixed_ends(ends_.stored, measure.fixed_ends);
    const AxisGeometry& axis = rows[measure.axis];
    const auto through = [&](int half_steps) {
      const Location face = Location().moved_by(measure.axis, half_steps);
      return axis.area(face.point(measure.axis)) * at_points(flux, rows, span, face);
    };
    const Expr outermost = through(outward(measure.side));
    return is_open.is_number(1) ? outermost
                                : choose(is_open, outermost, through(-outward(measure.side)));
  }

  // Those whose ends decide which face is the outermost.
  std::vector<FieldId> fields_of_flux(Expr flux) const {
    std::vector<FieldId> fields = differentiated_fields(flux);
    if (fields.empty()) fields = fields_in(flux);
    return fields.empty() ? program_.all_fields() : fields;
  }

  PerSide<AxisSet> ends_fixed_by(const std::vector<FieldId>& fields) const {
    PerSide<AxisSet> all;
    for (const FieldId field : fields) {
      const PerSide<AxisSet> own = fixed_ends_of(ends_.fields[field].geometry);
      for (const Side side : both_sides) all[side] |= own[side];
    }
    return all;
  }

  const Program& program_;
  const Ends& ends_;
  std::vector<SignSource> right_sides_;
};

}  // namespace

std::vector<Event> discretize_events(const Program& program, const Ends& ends,
                                     const PerField<Equation>& equations) {
  const ProbeMaker maker(program, ends, equations);
  std::vector<Event> events = program.events;
  for (Event& event : events) {
    for (Assignment& assignment : event.assignments)
      assignment.value.value = maker.new_values(assignment);
  }
  return events;
}

std::vector<Probe> discretize_probes(const Program& program, const Ends& ends,
                                     const PerField<Equation>& equations,
                                     const std::map<int, Part>& operators) {
  std::vector<Probe> probes;
  const ProbeMaker maker(program, ends, equations);
  maker.add_spreads(probes);
  std::ranges::copy(objections_to_ends(program, ends, operators), std::back_inserter(probes));
  maker.add_obstacles(probes);
  maker.add_numbers(probes);
  maker.add_views(probes);
  return probes;
}

}  // namespace pdec
