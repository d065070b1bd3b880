#include "compiler/check/analysis/analysis.h"

#include <algorithm>
#include <cmath>

#include "compiler/check/accuracy/time_order.h"
#include "compiler/check/analysis/formula.h"
#include "compiler/scheme/instantiate.h"
#include "dsl/diagnostic.h"

namespace pdec::check {
namespace {

// An operator's size is 1, and the search chooses dt to suit.
Expr with_bounds(Expr e, const ProblemClass& problems) {
  return replace(e, [&](Expr part) -> std::optional<Expr> {
    if (!part.is(Op::OperatorNumber)) return std::nullopt;
    if (part->number_kind == NumberKind::Gamma1) return problems.has_mixed_terms ? 0 : 1;
    if (part->number_kind == NumberKind::Gamma2)
      return problems.has_mixed_terms ? problems.dimensions : 1;
    return part->number_kind == NumberKind::MaxDiagonal ? 0.5 : 1;
  });
}

bool uses_operator_size(const Step& step) {
  return std::ranges::any_of(step.stages, [](const Stage& stage) {
    return std::ranges::any_of(find_all(stage.equation.to_expr(), Op::OperatorNumber),
                               is_operator_size);
  });
}

class Instance {
 public:
  Instance(const SchemeUse& scheme, const ProblemClass& problems)
      : problems_(problems),
        time_order_(time_order_of(*scheme.definition)),
        method_(instantiate_alone(scheme,
                                  {time_order_, problems.dimensions, problems.has_mixed_terms})),
        step_(read(method_.step)) {}

  TestedStep tested() const {
    const OperatorKinds kinds{
        [&](int id) { return id == 0 ? !problems_.has_mixed_terms : id == damping_operator; },
        [](int /*id*/) { return false; }};
    return {for_errors(step_, kinds), time_order_, uses_operator_size(method_.step)};
  }

  std::optional<int> order() const {
    Model model{time_order_, std::vector<PartModel>(problems_.dimensions + 1)};
    if (!problems_.has_mixed_terms) model.parts[0] = {Presence::None, Presence::None};
    if (is_surely_inconsistent(step_, model)) {
      throw Error(method_.span,
                  "the scheme '{}' is not consistent: it does not approach the equation",
                  method_.name);
    }
    int order = order_of_repeated(step_, model);
    if (method_.first) order = std::min(order, order_left_by(read(*method_.first), 1, model));
    return order > 0 && time_order_ > 0 ? std::optional(order) : std::nullopt;
  }

  std::vector<std::pair<std::string, double>> parameters() const {
    std::vector<std::pair<std::string, double>> values;
    values.reserve(method_.parameters.size());
    for (const auto& [name, value] : method_.parameters) {
      values.emplace_back(name, evaluate(with_bounds(value, problems_), {}).value_or(NAN));
    }
    return values;
  }

 private:
  LinearStep read(const Step& step) const {
    std::optional<LinearStep> linear =
        read_step(step, problems_.dimensions, [&](Expr e) { return with_bounds(e, problems_); });
    if (linear) return std::move(*linear);
    throw Error(method_.span,
                "'{}' cannot be analyzed by itself: a weight is not finite, or no polynomial in dt "
                "and 1/dt",
                method_.name)
        .help("'pdec check' takes it in a program, at that program's step");
  }

  ProblemClass problems_;
  int time_order_;
  Method method_;
  LinearStep step_;
};

// Descending, and closer together where thresholds usually lie.
std::vector<double> values_to_try() {
  constexpr int steps_down = 38;
  std::vector<double> positive = {1024, 128, 32, 16};
  for (int count = 0; count < steps_down; ++count) positive.push_back(8 * std::pow(0.8, count));
  std::vector<double> values = positive;
  values.push_back(0);
  std::ranges::reverse(positive);
  std::ranges::transform(positive, std::back_inserter(values), std::negate());
  return values;
}

}  // namespace

Analysis analyze(const SchemeUse& scheme, const ProblemClass& problems) {
  const Instance instance(scheme, problems);
  const TestedStep tested = instance.tested();
  return {scheme.definition->text.name.text, instance.parameters(), instance.order(),
          ModeSearch(problems).growing_mode(tested), amplification_formula(tested.step)};
}

Threshold find_threshold(SchemeUse scheme, const std::string& parameter,
                         const ProblemClass& problems) {
  ModeSearch search(problems);
  const auto is_stable = [&](double value) {
    scheme.arguments[parameter] = value;
    try {
      return !search.growing_mode(Instance(scheme, problems).tested());
    } catch (const Error&) {  // the scheme has no meaning for this value
      return false;
    }
  };
  const std::vector<double> values = values_to_try();
  auto failing = std::ranges::find_if_not(values, is_stable);
  if (failing == values.end()) return {Threshold::Kind::HoldsForAll};
  // The mode that has now been found may also grow where the search had missed it.
  while (failing != values.begin() && !is_stable(*(failing - 1))) --failing;
  if (failing == values.begin()) return {Threshold::Kind::FailsForLarge};
  double low = *failing;
  double high = *(failing - 1);
  while (high - low > 1e-6) {
    const double middle = (low + high) / 2;
    (is_stable(middle) ? high : low) = middle;
  }
  return {Threshold::Kind::Found, std::round(high * 1e5) / 1e5};
}

}  // namespace pdec::check
