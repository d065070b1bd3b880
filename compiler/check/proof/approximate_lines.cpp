// The explicit-implicit line solver of Wubs and de Goede. It inverts T + E in the place of the
// reduced matrix T, where E is self-adjoint and non-negative while the eigenvalues of C/D are at
// most 1. The theta method then is (I + E)(next - u) + dt A (theta next + (1 - theta) u) = 0.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "compiler/check/proof/theorems.h"
#include "compiler/check/step/stage_matrices.h"

namespace pdec::check {
namespace {

constexpr double rounding = 1e-12;

struct Row {
  double lower = 0;
  double diagonal = 0;
  double upper = 0;
};

// Of I + weight*A, scaled by the control volumes. Empty unless it is tridiagonal.
std::vector<Row> stage_rows(const GridOperator& a, double weight) {
  const auto is_near = [](const auto& band) { return std::abs(band.first.offset[0]) <= 1; };
  if (!std::ranges::all_of(a.bands(), is_near)) return {};
  const Table volumes = a.selection().volumes();
  const Table lower = volumes * weight * a.band({.offset = {-1}});
  const Table diagonal = volumes * (1 + weight * a.diagonal(0));
  const Table upper = volumes * weight * a.band({.offset = {1}});
  std::vector<Row> rows;
  for_each_place(a.selection().extents(), [&](const Place& place) {
    rows.push_back({lower.at(place), diagonal.at(place), upper.at(place)});
  });
  return rows;
}

// The Schur complement on the rows whose numbers, from 1, are multiples of `distance`.
std::vector<Row> reduced(std::vector<Row> rows, std::size_t distance) {
  std::vector<Row> kept;
  rows.emplace_back();
  for (std::size_t index = 0; index + 1 < rows.size(); ++index) {
    const Row& row = rows[index];
    Row& following = rows[index + 1];
    if ((index + 1) % distance == 0) {
      kept.push_back(row);
      continue;
    }
    following.diagonal -= following.lower * row.upper / row.diagonal;
    following.lower *= -row.lower / row.diagonal;
    if (kept.empty()) continue;
    kept.back().diagonal -= kept.back().upper * row.lower / row.diagonal;
    kept.back().upper *= -row.upper / row.diagonal;
  }
  return kept;
}

bool is_symmetric(const std::vector<Row>& t) {
  const auto differ = [](const Row& row, const Row& following) {
    return !(std::abs(row.upper - following.lower) <= 1e-11 * std::abs(row.diagonal));
  };
  return std::ranges::adjacent_find(t, differ) == t.end();
}

// The largest absolute row sum of C/D; infinite unless D > 0.
double explicit_share(const std::vector<Row>& t) {
  double most = 0;
  for (const auto& [lower, diagonal, upper] : t) {
    const double d = lower + diagonal + upper;
    if (!(d > 0)) return HUGE_VAL;
    most = std::max(most, (std::abs(lower) + std::abs(lower + upper) + std::abs(upper)) / d);
  }
  return most;
}

// The stage that the solver works on must be the only one, and be solved for next - u.
bool solves_for_the_change(const Step& step) {
  const auto is_implicit = [&](const Stage& stage) {
    const Expr own = stage_value(StageId(&stage - step.stages.data()));
    return std::ranges::any_of(stage.equation.terms(), [&](const Term& term) {
      return term.atom.is(Op::Apply) && holds(term.atom, own);
    });
  };
  return std::ranges::count_if(step.stages, is_implicit) == 1 &&
         std::ranges::find_if(step.stages, is_implicit)->base == stage_value(current_layer);
}

bool is_copy_of(int earlier, const StageMatrices& stage) {
  if (!stage.own.shares.empty() || stage.of_earlier.size() != 1) return false;
  const auto& [copied, matrix] = *stage.of_earlier.begin();
  return copied == earlier && matrix.shares.empty() && matrix.of_identity == 1;
}

// The weight of A in its matrix, if the step is the theta method with theta >= 1/2.
std::optional<double> implicit_weight(const Premises& premises, double dt) {
  const auto stages = stage_matrices(premises.cycle(), dt, premises.facts().operators());
  if (stages.empty() || stages.size() > 2 || premises.cycle().has_prev()) return std::nullopt;
  const StageMatrices& stage = stages.front();
  // A second stage may only give the first the name `next`.
  if (stages.size() == 2 && !is_copy_of(stage.stage, stages.back())) return std::nullopt;
  if (stage.own.shares.size() != 1 || stage.of_earlier.size() != 1) return std::nullopt;
  const Share& implicit = stage.own.shares.front();
  const StageMatrix& known = stage.of_earlier.begin()->second;
  const bool is_outweighed = std::ranges::all_of(known.shares, [&](const Share& share) {
    return share.sum == implicit.sum && std::abs(share.weight) <= implicit.weight * (1 + rounding);
  });
  const bool is_theta_method = implicit.sum == premises.facts().whole() && implicit.weight > 0 &&
                               std::abs(known.of_identity - 1) <= rounding && is_outweighed;
  return is_theta_method ? std::optional(implicit.weight) : std::nullopt;
}

}  // namespace

Finding by_approximate_lines(const Premises& premises, Steps steps, double distance) {
  Proof proof("the theorem on explicit-implicit lines",
              "errors do not grow in the norm ((I + E) u, u)", Argument::Lines);
  const Subject& subject = premises.subject();
  Facts& facts = premises.facts();
  Operators& operators = facts.operators();
  const runtime::Axis& axis = subject.solver.axes().front();
  proof.presume("the line solver is explicit_implicit",
                subject.program.solve.lines.kind == Lines::Kind::ExplicitImplicit);
  proof.presume(
      "there is one field, on one axis with ends",
      subject.field_count() == 1 && subject.solver.axes().size() == 1 && !axis.is_periodic());
  proof.presume("the coefficients are constant in time, and that of d(u, t) in space too",
                !operators.varies_in_time() && subject.system.fields[0].capacity->axes.empty() &&
                    !subject.is_steady());
  proof.presume("the step is limited", !steps.is_every);
  const std::optional<double> weight = implicit_weight(premises, steps.dt);
  if (!proof.require("the step is the theta method, with theta >= 1/2",
                     weight && solves_for_the_change(subject.methods.solve.step)) ||
      !proof.require("A >= 0", facts.form(facts.whole()).is_nonnegative())) {
    return proof.conclude();
  }
  const std::vector<Row> rows =
      stage_rows(operators.matrix(facts.whole(), subject.time_at(0)).value(), weight.value_or(0));
  const std::vector<Row> t = reduced(rows, std::llround(distance));
  proof.require("the reduced matrix T is symmetric", !rows.empty() && is_symmetric(t));
  const double share = explicit_share(t);
  proof.require(fmt::format("D > 0, and the row sums of C/D, up to {:.6g}, are at most 1", share),
                share <= 1 + rounding);
  return proof.conclude();
}

Finding by_approximate_lines(const Premises& premises, Steps steps) {
  const Subject& subject = premises.subject();
  return by_approximate_lines(premises, steps, subject.number(subject.program.solve.lines.number));
}

}  // namespace pdec::check
