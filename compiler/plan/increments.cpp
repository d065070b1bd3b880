#include "compiler/plan/increments.h"

#include <algorithm>
#include <climits>
#include <map>

#include "dsl/diagnostic.h"

namespace pdec {
namespace {

enum class Keep { Change, Nothing, Whole };

// For each unknown stage, the stored value by which it changes.
using Changes = std::map<StageId, Expr>;

// So few rounds are written out, and then fuse with the stages around them.
constexpr int most_unrolled_rounds = 2;
// Twice as many as the library's longest scheme has on nine axes.
constexpr int most_searched_stages = 44;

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
      : system_(system), solve_(solve), step_(step), values_(step.stages.size()) {
    for (int stage = 0; stage < given_stages; ++stage) {
      id_ = StageId(stage);
      values_[stage] = store(step.stages[stage].name, {});
    }
  }

  // Nothing if the choices apply an operator to a value that is not stored.
  std::optional<std::vector<Operation>> rewrite(const std::vector<Keep>& choices) && {
    for (int stage = given_stages; stage <= step_.next && is_possible_; ++stage) {
      id_ = StageId(stage);
      if (step_.stages[stage].solved_with) continue;
      rewrite_stage(stage == step_.next ? Keep::Nothing : choices[stage]);
    }
    if (!is_possible_) return std::nullopt;
    store("next", values_[step_.next]);
    return std::move(operations_);
  }

 private:
  const Stage& stage() const { return step_.stages[id_]; }
  Expr next_operation() const { return stage_value(StageId(operations_.size())); }

  // The stage's inner ones, and then itself.
  std::vector<StageId> unknowns() const {
    std::vector<StageId> all = step_.inner_stages(id_);
    all.push_back(id_);
    return all;
  }

  bool is_implicit(const Term& term) const {
    const auto is_held = [&](StageId unknown) { return holds(term.atom, stage_value(unknown)); };
    return std::ranges::any_of(unknowns(), is_held);
  }

  bool is_nonlinear() const {
    const auto is_nonlinear_term = [&](const Term& term) {
      return term.atom.is(Op::Apply) && is_implicit(term) && system_.is_nonlinear(term.atom->id);
    };
    return std::ranges::any_of(unknowns(), [&](StageId unknown) {
      return std::ranges::any_of(step_.stages[unknown].equation.terms(), is_nonlinear_term);
    });
  }

  void rewrite_stage(Keep keep) {
    const LinearForm value = solved(keep).pruned();
    values_[id_] = keep == Keep::Whole ? store(stage().name, value) : value;
  }

  // One round of Newton's method solves a linear stage together with its inner ones.
  LinearForm solved(Keep keep) {
    if (is_nonlinear()) return solve_by_rounds(solve_.iterations);
    return has_inner_stages() ? solve_by_rounds(1) : solve_linear(keep);
  }

  bool has_inner_stages() const { return unknowns().size() > 1; }
  bool is_approximated() const { return solve_.lines.is_approximate() && !has_inner_stages(); }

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
    values_[id_] = value;
    values_[id_].add(1, unknown);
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

  // Without a count, until it converges.
  LinearForm solve_by_rounds(std::optional<int> count) {
    const auto [implicit, rest] =
        partition(stage().equation, [&](const Term& term) { return is_implicit(term); });
    Sides sides{implicit, negated(expand(rest))};
    LinearForm iterate = expand(linear_form(stage().base));
    if (count != 1) sides.known = store("known" + stage().name, sides.known);
    if (count.value_or(INT_MAX) > most_unrolled_rounds) return repeat(sides, iterate);
    for (int round = 0; round < count; ++round) {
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
    values_[id_] = iterate;
    evaluate_inner_stages();
    LinearForm residual = sides.known;
    residual.add(-1, expand(sides.implicit));
    return residual.pruned();
  }

  // From the stage's current value, so that their own equations have no residual.
  void evaluate_inner_stages() {
    const StageId outer = id_;
    for (const StageId inner : step_.inner_stages(outer)) {
      id_ = inner;
      rewrite_stage(Keep::Whole);
    }
    id_ = outer;
  }

  // By one linear solve.
  LinearForm improved(const Sides& sides, const LinearForm& iterate, LinearForm residual,
                      Looping looping) {
    LinearForm value = is_approximated() ? approximate_origin() : iterate;
    LinearForm distance = iterate;
    distance.add(-1, value);
    distance = require_stored(distance.pruned());
    for (const auto& [weight, stored] : distance.terms()) {
      residual.add(weight, linearization(sides.implicit, {{id_, stored}}));
    }
    const Changes changes = changes_in_next_operations();
    for (const StageId inner : step_.inner_stages(id_)) {
      const Stage& own = step_.stages[inner];
      store("Δ" + own.name, {}, linearization(own.equation, changes));
      operations_.back().is_joined_to_next = true;
    }
    const LinearForm matrix = linearization(sides.implicit, changes);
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
    values_[id_] = require_stored(iterate);
    LinearForm side = sides.known;
    for (const auto& [weight, atom] : sides.implicit.terms()) {
      if (atom.is(Op::Stage)) continue;
      side.add(-weight,
               make(Op::Remainder, {atom.operand(0), iterate.to_expr()}, {.id = atom->id}));
      side.add(-weight, multiplier_in(atom->id));
    }
    return store(stage().name, side, linearization(sides.implicit, changes_in_next_operations()));
  }

  Changes changes_in_next_operations() const {
    Changes changes;
    for (const StageId unknown : unknowns())
      changes.emplace(unknown, stage_value(StageId(operations_.size() + changes.size())));
    return changes;
  }

  // At the stages' current values, and applied to their changes.
  LinearForm linearization(const LinearForm& form, const Changes& changes) {
    LinearForm product;
    for (const auto& [weight, atom] : form.terms()) {
      const LinearForm argument = linear_form(atom.is(Op::Stage) ? atom : atom.operand(1));
      for (const auto& [unknown, change] : changes) {
        if (!argument.has(stage_value(unknown))) continue;
        product.add(weight * argument.coefficient(stage_value(unknown)),
                    atom.is(Op::Stage) ? change : linearized(atom, argument, change));
      }
    }
    return product;
  }

  Expr linearized(Expr application, const LinearForm& argument, Expr change) {
    const Expr state = require_stored(expand(argument)).to_expr();
    return make(Op::Linearized, {application.operand(0), change, state}, {.id = application->id});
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
  std::vector<LinearForm> values_;  // by stage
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
// That search takes cubic time, so a long step only weighs it against storing every stage whole.
std::vector<Operation> choose_increments(const System& system, const Solve& solve,
                                         const Step& step) {
  std::vector<Keep> choices(step.stages.size(), Keep::Change);
  std::vector<Operation> best = Rewriter(system, solve, step).rewrite(choices).value();
  if (step.next > most_searched_stages) {
    std::ranges::fill(choices, Keep::Whole);
    return std::min(best, Rewriter(system, solve, step).rewrite(choices).value(),
                    [](const auto& a, const auto& b) { return cost_of(a) < cost_of(b); });
  }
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
