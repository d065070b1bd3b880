#include "compiler/check/step/stepping.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace pdec::check {
namespace {

bool operators_hold_dt(const System& system) {
  for (const auto& [id, rows] : system.jacobians) {
    for (const Stencil& row : rows) {
      if (contains(row.to_expr(), Op::TimeStep)) return true;
    }
  }
  return false;
}

std::optional<LinearStep> read_with_free_dt(const Subject& subject, const Step& step) {
  return read_step(step, subject.system.implicit_part_count,
                   [&](Expr e) { return subject.with_numbers(e); });
}

}  // namespace

std::optional<LinearStep> read_step(const Subject& subject, const Step& step) {
  return read_step(step, subject.system.implicit_part_count, [&](Expr e) -> Expr {
    const Expr settled = subject.with_numbers(e);
    return e->has_time || Polynomial::of(settled) ? settled : subject.number(e);
  });
}

std::optional<Stepping> stepping_of(const Subject& subject, const Method& method) {
  std::vector<Step> steps = {method.step};
  if (subject.program.solve.alternates && subject.system.implicit_part_count > 1) {
    steps.push_back(with_parts_reversed(method.step, subject.system.implicit_part_count));
  }
  Stepping stepping;
  for (const Step& step : steps) {
    std::optional<LinearStep> turn = read_with_free_dt(subject, step);
    stepping.suits_any_step = turn && !operators_hold_dt(subject.system) && !subject.is_steady();
    if (!turn) turn = read_step(subject, step);
    if (!turn) return std::nullopt;
    stepping.turns.push_back(std::move(*turn));
  }
  stepping.cycle = cycle_of(stepping.turns);
  return stepping;
}

std::vector<double> Stepping::moments() const {
  std::set<double> all;
  for (const auto& equation : turns.front().equations) {
    for (const TermOf<Polynomial>& term : equation) {
      if (term.op != identity && std::isfinite(term.when)) all.insert(term.when);
    }
  }
  return {all.begin(), all.end()};
}

bool Stepping::forgets_its_start() const {
  const auto is_given = [](const TermOf<Polynomial>& term) {
    return term.stage == current_layer || term.stage == other_layer;
  };
  return std::ranges::none_of(cycle.equations, [&](const auto& equation) {
    return std::ranges::any_of(equation, is_given);
  });
}

}  // namespace pdec::check
