#include "compiler/plan/operation_printer.h"

#include <fmt/format.h>

#include <cmath>

#include "compiler/scheme/step.h"

namespace pdec {
namespace {

std::string atom_text(Expr atom, const Names& names) {
  if (!atom.is(Op::Source) && !atom.is(Op::Apply)) return to_text(atom, names);
  if (atom->id == multiplier_operator) return "multiplier";
  const std::string time = to_text(atom.operand(0), names);
  if (atom.is(Op::Source)) return fmt::format("b[{}]({})", atom->id, time);
  const std::string when = atom.operand(0).is(Op::Time) ? "" : "(" + time + ")";
  const std::string name = atom->id < 0 ? operator_name(atom->id) : fmt::format("A[{}]", atom->id);
  return fmt::format("{}{}*{}", name, when, to_text(atom.operand(1), names));
}

// A weight as it comes from the algebra is a long sum. Most are a number, or one times a power of
// dt.
Expr tidied(Expr weight) {
  const Expr dt = make(Op::TimeStep);
  const Expr at_one = substitute(weight, dt, 1);
  if (!at_one.is(Op::Number)) return weight;
  for (const Expr unit : {Expr(1), dt, call(Function::Pow, dt, 2), 1 / dt}) {
    const Expr candidate = at_one * unit;
    const Expr error = substitute(weight - candidate, dt, 0.37);
    if (error.is(Op::Number) && std::abs(error->number) < 1e-12) return candidate;
  }
  return weight;
}

}  // namespace

std::string operation_text(const LinearForm& side, const Names& names) {
  Names shown = names;
  Expr sum = side.constant();
  for (const auto& [weight, atom] : side.terms()) {
    shown.stages.push_back(atom_text(atom, names));
    sum += tidied(weight) * stage_value(StageId(shown.stages.size() - 1));
  }
  return to_text(sum, shown, 600);
}

}  // namespace pdec
