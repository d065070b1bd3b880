#include "compiler/check/step/linear_step.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pdec::check {
namespace {

using StepTerm = TermOf<Polynomial>;
using Equation = std::vector<StepTerm>;

void add_term(Equation& equation, const StepTerm& term) {
  const auto twin = std::ranges::find_if(equation, [&](const StepTerm& other) {
    return other.op == term.op && other.stage == term.stage &&
           std::abs(other.when - term.when) < 1e-12;
  });
  if (twin == equation.end()) {
    equation.push_back(term);
  } else {
    twin->weight = twin->weight + term.weight;
  }
  std::erase_if(equation, [](const StepTerm& own) { return own.weight.is_zero(); });
}

class EquationReader {
 public:
  EquationReader(int part_count, const std::function<Expr(Expr)>& settle)
      : part_count_(part_count), settle_(settle) {}

  std::optional<Equation> read(const LinearForm& form) && {
    add(identity, 0, source, form.constant());
    for (const auto& [weight, atom] : form.terms()) {
      if (atom.is(Op::Stage)) {
        add(identity, 0, atom->id, weight);
      } else if (atom->id == whole_operator) {
        for (int part = 0; part <= part_count_; ++part) add_application(part, weight, atom);
      } else {
        add_application(atom->id, weight, atom);
      }
    }
    return is_readable_ ? std::optional(equation_) : std::nullopt;
  }

 private:
  void add_application(int op, Expr weight, Expr application) {
    const bool is_part = op >= 0;
    const double when = steps_ahead(application.operand(0));
    if (is_part) add(op, when, source, weight);
    const LinearForm argument = linear_form(application.operand(1));
    for (const auto& [share, stage] : argument.terms()) {
      add(op, when, stage->id, is_part ? -(weight * share) : weight * share);
    }
  }

  // The c of t + c*dt; no number for a time of any other form.
  double steps_ahead(Expr time) const {
    const auto from = [&](double now) {
      return Polynomial::of(settle_(at_time(time, now)) - now).value_or(NAN);
    };
    const std::optional<Polynomial> steps = from(0).ratio_to(Polynomial::dt());
    const bool is_plain =
        steps && (from(1) - from(0)).is_zero() && (*steps - steps->coefficient({})).is_zero();
    return is_plain ? steps->coefficient({}) : NAN;
  }

  void add(int op, double when, int stage, Expr weight) {
    const std::optional<Polynomial> value = Polynomial::of(settle_(weight));
    is_readable_ = is_readable_ && value && std::isfinite(value->value_at(1));
    if (value) add_term(equation_, {op, when, stage, *value});
  }

  int part_count_;
  const std::function<Expr(Expr)>& settle_;
  Equation equation_;
  bool is_readable_ = true;
};

// The inverse of its own weight, if the stage is explicit and no operator is applied to it.
std::optional<Polynomial> abbreviation_factor(const LinearStep& step, int stage) {
  if (stage == step.next || stage == step.next_prev) return std::nullopt;
  const auto is_applied = [&](const StepTerm& term) {
    return term.stage == stage && term.op != identity;
  };
  for (const Equation& equation : step.equations) {
    if (std::ranges::any_of(equation, is_applied)) return std::nullopt;
  }
  const auto own = std::ranges::find(step.equations[stage], stage, &StepTerm::stage);
  if (own == step.equations[stage].end()) return std::nullopt;
  return Polynomial(1).ratio_to(own->weight);
}

void write_out(LinearStep& step, int stage, const Polynomial& factor) {
  const Equation definition = std::exchange(step.equations[stage], {});
  for (Equation& equation : step.equations) {
    const auto use = std::ranges::find(equation, stage, &StepTerm::stage);
    if (use == equation.end()) continue;
    const Polynomial share = 0 - use->weight * factor;
    equation.erase(use);
    for (const StepTerm& term : definition) {
      if (term.stage == stage) continue;
      add_term(equation, {term.op, term.when, term.stage, share * term.weight});
    }
  }
}

void drop_unused_stages(LinearStep& step) {
  std::vector<bool> is_used(step.equations.size());
  is_used[step.next] = is_used[step.next_prev] = true;
  for (int stage = static_cast<int>(is_used.size()) - 1; stage >= given_stages; --stage) {
    if (!is_used[stage]) step.equations[stage].clear();
    for (const StepTerm& term : step.equations[stage]) is_used[term.stage] = true;
  }
}

// How many times an operator is divided by a time.
int rate_of(int op, int time_order) {
  if (op >= 0) return time_order;
  return op == damping_operator ? 1 : 0;
}

}  // namespace

bool is_operator_size(Expr e) {
  return e.is(Op::OperatorNumber) &&
         (e->number_kind == NumberKind::Norm || e->number_kind == NumberKind::MaxDiagonal);
}

std::optional<LinearStep> read_step(const Step& step, int part_count,
                                    const std::function<Expr(Expr)>& settle) {
  LinearStep linear{.next = step.next};
  for (const Stage& stage : step.stages) {
    std::optional<Equation> equation = EquationReader(part_count, settle).read(stage.equation);
    if (!equation) return std::nullopt;
    linear.equations.push_back(std::move(*equation));
  }
  return linear;
}

NumericStep at_step(const LinearStep& step, double dt) {
  NumericStep numeric{.next = step.next, .next_prev = step.next_prev, .length = step.length};
  for (const Equation& equation : step.equations) {
    std::vector<TermOf<double>>& terms = numeric.equations.emplace_back();
    for (const auto& [op, when, stage, weight] : equation) {
      if (stage != source) terms.push_back({op, when, stage, weight.value_at(dt)});
    }
  }
  return numeric;
}

LinearStep followed_by(const LinearStep& first, const LinearStep& second) {
  const auto renumbered = [&](int stage) {
    if (stage == source) return source;
    if (stage < given_stages) return stage == current_layer ? first.next : first.next_prev;
    return stage - given_stages + static_cast<int>(first.equations.size());
  };
  LinearStep both{first.equations, renumbered(second.next),
                  second.has_prev() ? renumbered(second.next_prev) : current_layer,
                  first.length + second.length};
  for (std::size_t stage = given_stages; stage < second.equations.size(); ++stage) {
    for (StepTerm& term : both.equations.emplace_back(second.equations[stage])) {
      term.stage = renumbered(term.stage);
      if (term.op != identity) term.when += first.length;
    }
  }
  return both;
}

LinearStep cycle_of(const std::vector<LinearStep>& turns) {
  return turns.size() == 1 ? turns[0] : followed_by(turns[0], turns[1]);
}

LinearStep for_errors(LinearStep step, const OperatorKinds& kinds) {
  for (Equation& equation : step.equations) {
    for (StepTerm& term : std::exchange(equation, {})) {
      const bool is_identity = term.op == identity;
      if (term.stage == source || (!is_identity && kinds.is_zero(term.op))) continue;
      if (is_identity || !kinds.varies_in_time(term.op)) term.when = 0;
      add_term(equation, term);
    }
  }
  drop_unused_stages(step);
  for (int stage = given_stages; stage < std::ssize(step.equations); ++stage) {
    if (const auto factor = abbreviation_factor(step, stage)) write_out(step, stage, *factor);
  }
  drop_unused_stages(step);
  return step;
}

// Each stage has a dimension, as a power of time; all terms of an equation must have the same.
bool is_homogeneous(const LinearStep& step, int time_order) {
  std::vector<int> dimensions(step.equations.size());
  std::vector<bool> are_taken_for_plain(dimensions.size());  // by inner stages, which come first
  for (int stage = given_stages; stage < std::ssize(dimensions); ++stage) {
    std::optional<int> of_known;
    std::optional<int> of_own;
    for (const StepTerm& term : step.equations[stage]) {
      const int of_operator = rate_of(term.op, time_order);
      if (term.stage > stage) are_taken_for_plain[term.stage] = true;
      std::optional<int>& common = term.stage == stage ? of_own : of_known;
      for (const auto& [word, coefficient] : term.weight.terms()) {
        const int dimension = word.power - of_operator + dimensions[term.stage];
        if (common.value_or(dimension) != dimension) return false;
        common = dimension;
      }
    }
    dimensions[stage] = of_known.value_or(0) - of_own.value_or(0);
    if (are_taken_for_plain[stage] && dimensions[stage] != 0) return false;
  }
  return dimensions[step.next] == 0;
}

}  // namespace pdec::check
