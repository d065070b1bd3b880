#include "compiler/check/subject.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/numbering.h"

namespace pdec::check {

bool Subject::has_incomplete_solves() const {
  return plan.has_approximate_solves && program.solve.lines.kind == Lines::Kind::Incomplete;
}

std::int64_t Subject::unknown_count() const {
  return runtime::Numbering(storage()).size() * field_count();
}

double Subject::dt() const { return solver.timeline().longest_step(); }

double Subject::time_at(double steps) const {
  return plan.time ? solver.timeline().time_at(steps) : 0;
}

double Subject::time_at_share(double share) const {
  return time_at(share * static_cast<double>(step_count()));
}

Expr Subject::with_numbers(Expr e) const {
  return replace(e, [&](Expr part) -> std::optional<Expr> {
    if (part.is(Op::Parameter)) return storage().scalar(plan.parameters[part->id].value);
    if (part.is(Op::Refinement)) return storage().scalar(plan.refinement);
    if (part.is(Op::Spread)) return storage().scalar(plan.outputs[part->id].value);
    if (!part.is(Op::OperatorNumber)) return std::nullopt;
    const auto measured = std::ranges::find(plan.numbers, part, &NumberPlan::number);
    return measured == plan.numbers.end() ? part : storage().scalar(measured->result);
  });
}

double Subject::number(Expr constant) const {
  return evaluate(with_numbers(constant), {.time_step = dt(), .inputs = program.known.inputs})
      .value_or(NAN);
}

std::string Subject::position_text(const runtime::Point& point) const {
  std::string text;
  for (std::size_t index = 0; index < solver.axes().size(); ++index) {
    const runtime::Axis& axis = solver.axes()[index];
    text += fmt::format("{}{} = {:.4g}", index == 0 ? "" : ", ", axis.name(),
                        axis.position(point[index]));
  }
  return text;
}

}  // namespace pdec::check
