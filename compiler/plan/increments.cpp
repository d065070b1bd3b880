#include "compiler/plan/increments.h"

#include <algorithm>
#include <climits>

#include "dsl/diagnostic.h"

namespace pdec {
namespace {

enum class Keep { Change, Nothing, Whole };

// So few rounds are written out, and then fuse with the stages around them.
constexpr int most_unrolled_rounds = 2;

bool is_stored_value(const Term& term) {
  return term.atom.is(Op::Stage) || term.atom.is(Op::FaceValues);
}

LinearForm negated(const LinearForm& form) {
  return form.map([](Expr coefficient) { return -coefficient; });
}

// Rewrites the stages as operations, for one set of choices.
class Rewriter {
 public:
  Rewriter(const System& system, const Solve& solve, const Step& step)
      : system_(system), solve_(solve), step_(step) {
    for (int stage = 0; stage < given_stages; ++stage) {
      id_ = StageId(stage);
      values_.push_back(store(step.stages[stage].name, {}));
    }
  }

  // Nothing if the choices apply an operator to a value that is not stored.
  std::optional<std::vector<Operation>> rewrite(const std::vector<Keep>& choices) && {
    for (int stage = given_stages; stage <= step_.next && is_possible_; ++stage) {
      id_ = StageId(stage);
      rewrite_stage(stage == step_.next ? Keep::Nothing : choices[stage]);
    }
    if (!is_possible_) return std::nullopt;
    store("next", values_.back());
    return std::move(operations_);
  }

 private:
  const Stage& stage() const { return step_.stages[id_]; }
  Expr next_operation() const { return stage_value(StageId(operations_.size())); }
  bool is_implicit(const Term& term) const { return holds(term.atom, stage_value(id_)); }

  void rewrite_stage(Keep keep) {
    values_.emplace_back();
    const auto is_nonlinear = [&](const Term& term) {
      return term.atom.is(Op::Apply) && is_implicit(term) && system_.is_nonlinear(term.atom->id);
    };
    const bool iterates = std::ranges::any_of(stage().equation.terms(), is_nonlinear);
    const LinearForm value = (iterates ? solve_nonlinear() : solve_linear(keep)).pruned();
    values_.back() = keep == Keep::Whole ? store(stage().name, value) : value;
  }

  // An approximate solve gives another answer for each value that it takes its change from.
  LinearForm approximate_origin() {
    const bool takes_change = solve_.lines.kind == Lines::Kind::ExplicitImplicit;
    return takes_change ? expand(linear_form(stage().base)) : LinearForm();
  }

  // ---- Linear stages

  LinearForm linear_origin() {
    const auto applies = [&](const Term& term) {
      return term.atom.is(Op::Apply) && is_implicit(term);
    };
    if (solve_.lines.is_approximate() && std::ranges::any_of(stage().equation.terms(), applies)) {
      return approximate_origin();
    }
    return expand(linear_form(stage().origin.value_or(0)));
  }

  LinearForm solve_linear(Keep keep) {
    const Expr unknown = next_operation();
    LinearForm value = linear_origin();
    const std::string change_name = (value.is_zero() ? "" : "Δ") + stage().name;
    values_.back() = value;
    values_.back().add(1, unknown);
    const auto [matrix, rest] = partition(
        expand(stage().equation), [&](const Term& term) { return holds(term.atom, unknown); });
    if (matrix.terms().empty()) {
      throw Error(stage().span, "this stage does not determine '{}', which cancels out",
                  stage().name);
    }
    if (!std::ranges::all_of(matrix.terms(), is_stored_value)) {
      value.add(1, store(change_name, negated(rest), matrix));
      return value;
    }
    value.add(-1 / matrix.coefficient(unknown), rest);
    return keep == Keep::Change ? with_change_stored(value.pruned()) : value;
  }

  LinearForm with_change_stored(const LinearForm& value) {
    auto [plain, change] = partition(value, is_stored_value);
    if (!change.is_zero()) plain.add(1, store("Δ" + stage().name, change));
    return plain;
  }

  // ---- Nonlinear stages

  // The stage is `implicit = known`.
  struct Sides {
    LinearForm implicit;
    LinearForm known;
  };

  LinearForm solve_nonlinear() {
    const auto [implicit, rest] =
        partition(stage().equation, [&](const Term& term) { return is_implicit(term); });
    Sides sides{implicit, negated(expand(rest))};
    LinearForm iterate = expand(linear_form(stage().base));
    if (solve_.iterations != 1) sides.known = store("known" + stage().name, sides.known);
    if (solve_.iterations.value_or(INT_MAX) > most_unrolled_rounds) return repeat(sides, iterate);
    for (int round = 0; round < solve_.iterations; ++round) {
      if (!iterate.to_expr().is(Op::Stage) && round > 0)
        iterate = store(stage().name + "'", iterate);
      iterate = has_remainders(sides)
                    ? solved_anew(sides, iterate)
                    : improved(sides, iterate, residual_at(sides, iterate), Looping::No);
    }
    return iterate;
  }

  LinearForm repeat(const Sides& sides, const LinearForm& base) {
    const LinearForm iterate = store(stage().name + "'", base, {}, Looping::Start);
    const LinearForm residual =
        store("residual", residual_at(sides, iterate), {}, Looping::Residual);
    return store(stage().name, improved(sides, iterate, residual, Looping::Solve), {},
                 Looping::Next);
  }

  LinearForm residual_at(const Sides& sides, const LinearForm& iterate) {
    values_.back() = iterate;
    LinearForm residual = sides.known;
    residual.add(-1, expand(sides.implicit));
    return residual.pruned();
  }

  // By one linear solve.
  LinearForm improved(const Sides& sides, const LinearForm& iterate, LinearForm residual,
                      Looping looping) {
    LinearForm value = solve_.lines.is_approximate() ? approximate_origin() : iterate;
    LinearForm distance = iterate;
    distance.add(-1, value);
    distance = require_stored(distance.pruned());
    for (const auto& [weight, stored] : distance.terms()) {
      residual.add(weight, linearization(sides.implicit, stored));
    }
    const LinearForm matrix = linearization(sides.implicit, next_operation());
    value.add(1, store("Δ" + stage().name, residual.pruned(), matrix, looping));
    return value;
  }

  bool has_remainders(const Sides& sides) const {
    const auto has_one = [](const LinearizedRow& row) { return row.remainder.has_value(); };
    const auto is_ready = [&](const Term& term) {
      return term.atom.is(Op::Stage) ||
             (term.atom.operand(1) == stage_value(id_) &&
              std::ranges::all_of(system_.linearizations.at(term.atom->id), has_one));
    };
    return !solve_.lines.is_approximate() && std::ranges::all_of(sides.implicit.terms(), is_ready);
  }

  // The same solve, but for the value itself. That needs no residual, and of the iterate only what
  // is frozen: it may be overwritten, and a field that no coefficient holds is solved for only
  // once.
  LinearForm solved_anew(const Sides& sides, const LinearForm& iterate) {
    values_.back() = require_stored(iterate);
    LinearForm side = sides.known;
    for (const auto& [weight, atom] : sides.implicit.terms()) {
      if (atom.is(Op::Stage)) continue;
      side.add(-weight,
               make(Op::Remainder, {atom.operand(0), iterate.to_expr()}, {.id = atom->id}));
      side.add(-weight, multiplier_in(atom->id));
    }
    return store(stage().name, side, linearization(sides.implicit, next_operation()));
  }

  // At the stage's current value, and applied to `change`.
  LinearForm linearization(const LinearForm& implicit, Expr change) {
    LinearForm product;
    for (const auto& [weight, atom] : implicit.terms()) {
      if (atom.is(Op::Stage)) {
        product.add(weight, change);
        continue;
      }
      const LinearForm argument = linear_form(atom.operand(1));
      const Expr state = require_stored(expand(argument)).to_expr();
      product.add(weight * argument.coefficient(stage_value(id_)),
                  make(Op::Linearized, {atom.operand(0), change, state}, {.id = atom->id}));
    }
    return product;
  }

  // ---- Stored values

  LinearForm store(std::string name, LinearForm right_side, LinearForm matrix = {},
                   Looping looping = Looping::No) {
    const Expr value = next_operation();
    operations_.push_back(
        {std::move(name), id_, std::move(matrix), std::move(right_side), looping});
    return LinearForm::of_atom(value);
  }

  LinearForm require_stored(const LinearForm& form) {
    is_possible_ &=
        form.constant().is_number(0) && std::ranges::all_of(form.terms(), is_stored_value);
    return form;
  }

  // In terms of stored values.
  LinearForm expand(const LinearForm& form) {
    LinearForm expanded(form.constant());
    for (const auto& [coefficient, atom] : form.terms()) {
      if (atom.is(Op::FaceValues)) {
        expanded.add(coefficient, atom);
      } else {
        expanded.add(coefficient,
                     atom.is(Op::Stage) ? values_[atom->id] : expand_application(atom));
      }
    }
    return expanded.pruned();
  }

  LinearForm expand_application(Expr application) {
    const LinearForm argument = require_stored(expand(linear_form(application.operand(1))));
    LinearForm sum;
    for (const int part : system_.summands(application->id)) {
      sum.add(1, apply_part(part, application.operand(0), argument));
    }
    return sum;
  }

  LinearForm multiplier_in(int id) const {
    if (!system_.has_constraints() || (id != 0 && id != whole_operator)) return {};
    return LinearForm::of_atom(make(Op::Source, {make(Op::Time)}, {.id = multiplier_operator}));
  }

  // What does not depend on time is taken at `t`, so that it cancels between time levels.
  LinearForm apply_part(int part, Expr time, const LinearForm& argument) const {
    const auto time_if = [&](const std::function<bool(const FieldOperator&)>& varies) {
      return system_.any_of(part, varies) ? time : make(Op::Time);
    };
    LinearForm sum;
    if (system_.any_of(part, [](const auto& row) { return !row.stencil.terms().empty(); })) {
      const Expr when = time_if([](const auto& row) { return weights_vary_in_time(row.stencil); });
      for (const auto& [weight, value] : argument.terms()) {
        sum.add(weight, make(Op::Apply, {when, value}, {.id = part}));
      }
    }
    if (system_.any_of(part,
                       [](const auto& row) { return !row.stencil.constant().is_number(0); })) {
      const Expr when = time_if([](const auto& row) { return row.stencil.constant()->has_time; });
      sum.add(1, make(Op::Source, {when}, {.id = part}));
    }
    sum.add(1, multiplier_in(part));
    if (system_.is_nonlinear(part)) {
      const Expr when = time_if([](const auto& row) { return row.nonlinear->has_time; });
      sum.add(1, make(Op::Nonlinear, {when, argument.to_expr()}, {.id = part}));
    }
    return sum;
  }

  const System& system_;
  const Solve& solve_;
  const Step& step_;
  StageId id_;  // of the stage that is being rewritten
  std::vector<Operation> operations_;
  std::vector<LinearForm> values_;
  bool is_possible_ = true;
};

// Roughly, the loads and stores for each point.
int cost_of(const std::vector<Operation>& operations) {
  constexpr int store = 2;
  constexpr int stencil = 3;
  int cost = 0;
  for (const Operation& operation : operations) {
    cost += store;
    for (const auto& [weight, atom] : operation.right_side.terms()) {
      const bool is_plain = atom.is(Op::Stage) || atom.is(Op::Source);
      cost += is_plain ? 1 : stencil * static_cast<int>(find_all(atom, Op::Stage).size());
    }
  }
  return cost;
}

}  // namespace

// Storing every change is always possible. From there, each stage in turn takes its best choice.
std::vector<Operation> choose_increments(const System& system, const Solve& solve,
                                         const Step& step) {
  std::vector<Keep> choices(step.stages.size(), Keep::Change);
  std::vector<Operation> best = Rewriter(system, solve, step).rewrite(choices).value();
  for (int stage = given_stages; stage < step.next; ++stage) {
    for (const Keep keep : {Keep::Nothing, Keep::Whole}) {
      std::vector<Keep> trial = choices;
      trial[stage] = keep;
      std::optional<std::vector<Operation>> operations =
          Rewriter(system, solve, step).rewrite(trial);
      if (operations && cost_of(*operations) < cost_of(best)) {
        best = std::move(*operations);
        choices = std::move(trial);
      }
    }
  }
  return best;
}

}  // namespace pdec
