#include "compiler/check/accuracy/order.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "compiler/check/accuracy/space_order.h"
#include "compiler/check/accuracy/time_order.h"
#include "compiler/check/step/canonical_form.h"
#include "dsl/diagnostic.h"

namespace pdec::check {
namespace {

constexpr int time_count = 5;

PartModel model_of(Operators& operators, int id) {
  const Subject& subject = operators.subject();
  if (subject.system.is_nonlinear(id)) return {};
  PartModel part{Presence::None, Presence::None};
  for (const double time : operators.some_times(time_count)) {
    if (operators.terms(id, time).empty()) continue;
    part.matrix = operators.varies_in_time({id}) ? Presence::Varying : Presence::Constant;
  }
  for (const FieldOperator& row : subject.system.operators.at(id)) {
    const Expr data = row.stencil.constant();
    for (const double share : {0.13, 0.58, 1.0}) {
      const double time = subject.time_at_share(share);
      if (part.source == Presence::Varying) break;
      if (Sampler(subject, operators.selection(), time)(data).is_zero()) continue;
      part.source = data->has_time ? Presence::Varying : Presence::Constant;
    }
  }
  return part;
}

// Its implicit parts are arbitrary. Only F[0] follows the problem's, which may be zero or a source.
Model general_model(Operators& operators) {
  const Subject& subject = operators.subject();
  Model model{subject.system.time_order,
              std::vector<PartModel>(subject.system.implicit_part_count + 1),
              subject.has(mass_operator), subject.has(damping_operator)};
  model.parts[0] = model_of(operators, 0);
  if (model.parts[0].matrix != Presence::None) model.parts[0] = {};
  return model;
}

bool has_known_times(const LinearStep& step) {
  return std::ranges::all_of(step.equations, [](const auto& equation) {
    return std::ranges::none_of(
        equation, [](const TermOf<Polynomial>& term) { return std::isnan(term.when); });
  });
}

// The order does not depend on how large an operator is, and a weight of that size would drown it
// in rounding errors. Nothing if a weight or a time is no polynomial in dt.
std::optional<LinearStep> with_modest_sizes(const Subject& subject, const Step& step) {
  static constexpr double modest = 7.3;
  const Rule rule = [](Expr part) {
    return is_operator_size(part) ? std::optional<Expr>(modest) : std::nullopt;
  };
  std::optional<LinearStep> linear =
      read_step(step, subject.system.implicit_part_count,
                [&](Expr e) { return subject.with_numbers(replace(e, rule)); });
  return linear && has_known_times(*linear) ? linear : std::nullopt;
}

std::optional<LinearStep> modest_cycle(const Subject& subject, const Stepping& stepping) {
  const Step& step = subject.methods.solve.step;
  std::optional<LinearStep> first = with_modest_sizes(subject, step);
  if (!first || stepping.turns.size() == 1) return first;
  const auto second =
      with_modest_sizes(subject, with_parts_reversed(step, subject.system.implicit_part_count));
  return second ? std::optional(followed_by(*first, *second)) : std::nullopt;
}

int order_left_by_beginning(const Subject& subject, const Model& model) {
  const Method& method = subject.methods.start ? *subject.methods.start : subject.methods.solve;
  if (!subject.methods.start && !method.first) return highest_order;
  const Step& step = method.first ? *method.first : method.step;
  const std::optional<LinearStep> linear = with_modest_sizes(subject, step);
  if (!linear) return 0;
  return order_left_by(*linear, subject.number(step.length) / subject.dt(), model);
}

bool grows_with_the_operators(Expr weight, const Subject& subject) {
  const auto size_at = [&](double factor) {
    return std::abs(subject.number(replace(weight, [&](Expr part) -> std::optional<Expr> {
      return is_operator_size(part) ? std::optional<Expr>(factor * subject.number(part))
                                    : std::nullopt;
    })));
  };
  return size_at(1e8) > 5 * size_at(1e6);
}

std::optional<std::string> growing_weight(const Subject& subject) {
  const Method& method = subject.methods.solve;
  std::optional<double> weight;
  for (const Stage& stage : method.step.stages) {
    for (const auto& [factor, atom] : stage.equation.terms()) {
      if (!weight && grows_with_the_operators(factor, subject))
        weight = std::abs(subject.number(factor));
    }
  }
  if (!weight) return std::nullopt;
  std::string name = "a weight";
  for (const auto& [own_name, value] : method.parameters) {
    if (!grows_with_the_operators(value, subject)) continue;
    name = own_name;
    weight = subject.number(value);
  }
  return fmt::format("{} = {:.4g} grows as h shrinks, and dt^2 times it is {:.3g} on this grid",
                     name, *weight, *weight * subject.dt() * subject.dt());
}

// Only a part that is written in points and widths can depend on h so.
bool is_written_on_the_grid(const FieldOperator& row) {
  return contains(row.written, Op::Triangle) || contains(row.written, Op::Shift) ||
         contains(row.written, Op::Width);
}

}  // namespace

void require_consistency(Operators& operators, const Stepping& stepping) {
  const Subject& subject = operators.subject();
  Model model = general_model(operators);
  const std::optional<LinearStep> cycle = modest_cycle(subject, stepping);
  if (!cycle || order_of_repeated(*cycle, model) > 0) return;
  for (int id = 0; id < std::ssize(model.parts); ++id) model.parts[id] = model_of(operators, id);
  if (!is_surely_inconsistent(*cycle, model)) return;
  const Method& method = subject.methods.solve;
  throw Error(method.span, "the scheme '{}' is not consistent: {}", method.name,
              subject.is_steady() ? "it does not leave the solution as it is"
                                  : "as dt shrinks, it does not approach this equation")
      .help(
          "see that the weights of each part of F add up to one step, and that a stage takes off "
          "what an earlier one has put in; 'pdec explain' shows the stages");
}

TimeOrder time_order(Operators& operators, const Stepping& stepping) {
  const Subject& subject = operators.subject();
  const std::optional<LinearStep> cycle = modest_cycle(subject, stepping);
  if (subject.is_steady() || !cycle) return {};
  // What unfinished solves leave is not in the stages.
  const bool has_fixed_picard_count = !subject.is_linear() && subject.program.solve.iterations &&
                                      subject.program.solve.linearization == Linearization::Picard;
  if (has_fixed_picard_count || subject.has_incomplete_solves()) return {};
  const auto order_for = [&](const Model& model) -> std::optional<int> {
    const int order =
        std::min(order_of_repeated(*cycle, model), order_left_by_beginning(subject, model));
    return order > 0 ? std::optional(order) : std::nullopt;
  };
  Model model = general_model(operators);
  const std::optional<int> order = order_for(model);
  if (model.parts[0].source == Presence::None) return {order, order};
  model.parts[0] = {Presence::None, Presence::None};
  return {order, order_for(model)};
}

std::optional<std::string> consistency_condition(const Subject& subject, const Stepping& stepping) {
  if (subject.is_steady()) return std::nullopt;
  if (auto cause = growing_weight(subject)) return cause;
  if (!subject.system.any_of(whole_operator, is_written_on_the_grid)) return std::nullopt;
  // Then it is the equation that is written so, and not the scheme's doing.
  if (size_of_growing(subject, subject.system.summands(whole_operator))) return std::nullopt;
  for (const OperatorSum& sum : merged_letters(stepping.turns.front())) {
    const std::optional<double> size =
        sum.back() > 0 ? size_of_growing(subject, sum) : std::nullopt;
    if (!size) continue;
    return fmt::format("{} grows as h shrinks, and dt times it is about {:.2g} on this grid",
                       operator_name(sum.back()), *size * subject.dt());
  }
  return std::nullopt;
}

}  // namespace pdec::check
