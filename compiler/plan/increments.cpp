#include "compiler/plan/increments.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "dsl/diagnostic.h"

namespace pdec {
namespace {

enum class Keep { Change, Nothing, Whole };

bool is_stored_value(const Term& term) { return term.atom.is(Op::Stage); }

// The terms that pass the test, and the others with the constant.
std::pair<LinearForm, LinearForm> partition(const LinearForm& form, const auto& test) {
  std::pair parts{LinearForm(), LinearForm(form.constant())};
  for (const Term& term : form.terms()) {
    (test(term) ? parts.first : parts.second).add(term.coefficient, term.atom);
  }
  return parts;
}

// Rewrites the stages as operations, for one set of choices.
class Rewriter {
 public:
  Rewriter(const System& system, const Step& step) : system_(system), step_(step) {
    for (int stage = 0; stage < given_stages; ++stage) {
      values_.push_back(store(step.stages[stage].name, StageId(stage), {}, {}));
    }
  }

  // Nothing if the choices apply an operator to a value that is not stored.
  std::optional<std::vector<Operation>> rewrite(const std::vector<Keep>& choices) && {
    for (int stage = given_stages; stage <= step_.next && is_possible_; ++stage) {
      rewrite_stage(StageId(stage), stage == step_.next ? Keep::Nothing : choices[stage]);
    }
    if (!is_possible_) return std::nullopt;
    store("next", step_.next, {}, values_.back());
    return std::move(operations_);
  }

 private:
  void rewrite_stage(StageId id, Keep keep) {
    const Stage& stage = step_.stages[id];
    const Expr unknown = stage_value(StageId(operations_.size()));
    const LinearForm base = stage.base ? expand(linear_form(*stage.base)) : LinearForm();
    values_.push_back(base);
    values_.back().add(1, unknown);

    const auto holds_unknown = [&](const Term& term) {
      return term.atom == unknown || (term.atom.is(Op::Apply) && term.atom.operand(1) == unknown);
    };
    const auto [matrix, rest] = partition(expand(stage.equation), holds_unknown);
    if (matrix.terms().empty()) {
      throw Error(stage.span, "this stage does not determine '{}', which cancels out", stage.name);
    }
    const std::string change_name =
        stage.base || keep == Keep::Change ? "Δ" + stage.name : stage.name;
    LinearForm value = base;
    if (std::ranges::all_of(matrix.terms(), is_stored_value)) {
      value.add(-1 / matrix.coefficient(unknown), rest);
      if (keep == Keep::Change) value = with_change_stored(change_name, id, value.pruned());
    } else {
      const auto negated = [](Expr coefficient) { return -coefficient; };
      value.add(1, store(stage.base ? change_name : stage.name, id, matrix, rest.map(negated)));
    }
    values_.back() =
        keep == Keep::Whole ? store(stage.name, id, {}, value.pruned()) : value.pruned();
  }

  LinearForm with_change_stored(const std::string& name, StageId id, const LinearForm& value) {
    auto [plain, change] = partition(value, is_stored_value);
    if (!change.is_zero()) plain.add(1, store(name, id, {}, change));
    return plain;
  }

  LinearForm store(std::string name, StageId stage, LinearForm matrix, LinearForm right_side) {
    operations_.push_back({std::move(name), stage, std::move(matrix), std::move(right_side)});
    return LinearForm::of_atom(stage_value(StageId(operations_.size() - 1)));
  }

  // In terms of stored values.
  LinearForm expand(const LinearForm& form) {
    LinearForm expanded(form.constant());
    for (const auto& [coefficient, atom] : form.terms()) {
      expanded.add(coefficient, atom.is(Op::Stage) ? values_[atom->id] : expand_application(atom));
    }
    return expanded.pruned();
  }

  LinearForm expand_application(Expr application) {
    const LinearForm argument = expand(linear_form(application.operand(1)));
    is_possible_ &=
        argument.constant().is_number(0) && std::ranges::all_of(argument.terms(), is_stored_value);
    LinearForm sum;
    for (const int part : system_.summands(application->id)) {
      sum.add(1, apply_part(part, application.operand(0), argument));
    }
    return sum;
  }

  // What does not depend on time is taken at `t`, so that it cancels between time levels.
  LinearForm apply_part(int part, Expr time, const LinearForm& argument) const {
    const Stencil& stencil = system_.stencil(part);
    const Expr weights_time = weights_vary_in_time(stencil) ? time : make(Op::Time);
    const Expr source_time = stencil.constant()->has_time ? time : make(Op::Time);
    LinearForm sum;
    if (!stencil.terms().empty()) {
      for (const auto& [weight, value] : argument.terms()) {
        sum.add(weight, make(Op::Apply, {weights_time, value}, {.id = part}));
      }
    }
    if (!stencil.constant().is_number(0)) sum.add(1, make(Op::Source, {source_time}, {.id = part}));
    return sum;
  }

  const System& system_;
  const Step& step_;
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
    for (const Term& term : operation.right_side.terms())
      cost += term.atom.is(Op::Apply) ? stencil : 1;
  }
  return cost;
}

std::string atom_text(Expr atom, const Names& names) {
  if (atom.is(Op::Stage)) return to_text(atom, names);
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

// Storing every change is always possible. From there, each stage in turn takes its best choice.
std::vector<Operation> choose_increments(const System& system, const Step& step) {
  std::vector<Keep> choices(step.stages.size(), Keep::Change);
  std::vector<Operation> best = Rewriter(system, step).rewrite(choices).value();
  for (int stage = given_stages; stage < step.next; ++stage) {
    for (const Keep keep : {Keep::Nothing, Keep::Whole}) {
      std::vector<Keep> trial = choices;
      trial[stage] = keep;
      std::optional<std::vector<Operation>> operations = Rewriter(system, step).rewrite(trial);
      if (operations && cost_of(*operations) < cost_of(best)) {
        best = std::move(*operations);
        choices = std::move(trial);
      }
    }
  }
  return best;
}

}  // namespace pdec
