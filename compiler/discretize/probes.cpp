#include "compiler/discretize/probes.h"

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
    if (!program_.shows_fields) return;
    for (const FieldId id : program_.all_fields()) {
      const Field& field = program_.fields[id];
      const Expr values = measure_of(MeasureKind::Values, program_.field_value(id));
      probes.push_back({Probe::Kind::View, field.name, discretize({values, field.span})});
    }
  }

 private:
  Written discretize(const Written& number) const {
    check_placement(number, program_);
    const Rule rule = [&](Expr part) -> std::optional<Expr> {
      if (!part->has_measure) return part;
      if (!part.is(Op::Measure)) return std::nullopt;
      std::vector<Expr> operands = part->operands;
      for (Expr& operand : operands) operand = replace(operand, rule);
      return discretize_measure(std::move(operands), part->attributes(), number.span);
    };
    return {replace(with_upwind_signs(number, right_sides_, program_), rule), number.span};
  }

  Expr discretize_measure(std::vector<Expr> operands, Attributes measure, const Span& span) const {
    measure.fixed_ends = ends_fixed_by(differentiated_fields(operands[0]));
    Location location;
    if (measure.measure == MeasureKind::Flux) {
      location = location.moved_by(measure.axis, outward(measure.side));
      const PerSide<AxisSet> fixed = ends_fixed_by(fields_of_flux(operands[0]));
      for (const Side side : both_sides) {
        if (fixed[side].contains(measure.axis)) measure.fixed_ends[side] |= AxisSet(measure.axis);
      }
    }
    const Geometry rows = with_fixed_ends(ends_.stored, measure.fixed_ends);
    operands[0] =
        Closure(program_, ends_, rows, span).closed(Differences(rows).at(operands[0], location));
    return make(Op::Measure, std::move(operands), measure);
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

std::vector<Probe> discretize_probes(const Program& program, const Ends& ends,
                                     const PerField<Equation>& equations,
                                     const std::map<int, Part>& operators) {
  std::vector<Probe> probes = objections_to_ends(program, ends, operators);
  const ProbeMaker maker(program, ends, equations);
  maker.add_numbers(probes);
  maker.add_views(probes);
  return probes;
}

}  // namespace pdec
