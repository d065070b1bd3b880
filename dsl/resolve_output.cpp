// The statements `save` and `plot`.
#include <algorithm>
#include <filesystem>

#include "dsl/resolve_statement.h"

namespace pdec {
namespace {

struct Slice {
  AxisSet axes;
  std::vector<Expr> positions;  // on every axis
};

Slice resolve_slice(const syntax::Output& syntax, ProgramScope& scope, Resolver& resolver) {
  Slice slice{.positions = std::vector<Expr>(scope.use_all_axes().size())};
  for (const syntax::Definition& cut : syntax.slice) {
    const AxisId axis = scope.resolve_axis(cut.name, resolver);
    if (slice.axes.contains(axis)) throw Error(cut.span, "'{}' is given twice", cut.name.text);
    const Expr position = scope.resolve_position(axis, cut.value.value(), resolver);
    slice.axes |= AxisSet(axis);
    slice.positions[axis] = require_constant(position, cut.span, "the position of a slice").value;
  }
  return slice;
}

View resolve_view(const syntax::Expression& syntax, const Slice& slice, const Span& statement,
                  ProgramScope& scope, Resolver& resolver) {
  const Expr value = require_no_tuple(resolver.resolve(syntax), syntax.span, "an output").value;
  if (contains(value, Op::TimeDerivative)) {
    throw Error(syntax.span, "an output cannot take the time derivative of a field")
        .help("write the equation's right-hand side instead");
  }
  check_positions(value, scope.program());
  std::vector<Expr> operands = {value};
  std::ranges::copy(slice.positions, std::back_inserter(operands));
  std::vector<Span>& spans = scope.program().measure_spans;
  const Attributes attributes{
      .id = static_cast<int>(spans.size()), .domain = slice.axes, .measure = MeasureKind::Values};
  spans.push_back(statement);
  return {std::string(syntax.span.text()),
          {make(Op::Measure, std::move(operands), attributes), syntax.span}};
}

}  // namespace

void check_positions(Expr shown, const Program& program) {
  for (const Expr measure : find_all(shown, Op::Measure)) {
    for (std::size_t index = 1; index < measure->operands.size(); ++index) {
      if (measure.operand(index)->axes.empty()) continue;
      throw Error(program.measure_spans[measure->id],
                  "'at' needs one number as its position on '{}'", program.axes[index - 1].name);
    }
  }
}

OutputFile resolve_output(const syntax::Output& syntax, ProgramScope& scope, Resolver& resolver) {
  const Slice slice = resolve_slice(syntax, scope, resolver);
  OutputFile file{.path = syntax.file};
  for (const syntax::Expression& value : syntax.values) {
    file.views.push_back(resolve_view(value, slice, syntax.span, scope, resolver));
  }
  if (syntax.every)
    file.every = resolve_constant(*syntax.every, "a number of steps", scope, resolver);
  return file;
}

}  // namespace pdec
