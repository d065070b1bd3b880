#include "compiler/scheme/step.h"

#include <fmt/format.h>

#include <algorithm>

namespace pdec {
namespace {

std::string step_text(const Step& step, Names names, std::string_view indent) {
  names.stages = step.stage_names();
  std::string text;
  for (std::size_t index = given_stages; index < step.stages.size(); ++index) {
    const Stage& stage = step.stages[index];
    text +=
        fmt::format("{}{} = {}\n", indent, to_text(stage.left, names), to_text(stage.right, names));
  }
  return text;
}

}  // namespace

std::vector<std::string> Step::stage_names() const {
  std::vector<std::string> names(stages.size());
  std::ranges::transform(stages, names.begin(), &Stage::name);
  return names;
}

std::vector<StageId> Step::inner_stages(StageId stage) const {
  std::vector<StageId> inner;
  for (int earlier = given_stages; earlier < stage; ++earlier) {
    if (stages[earlier].solved_with == stage) inner.emplace_back(earlier);
  }
  return inner;
}

bool Step::inverts_operator() const {
  for (std::size_t stage = given_stages; stage < stages.size(); ++stage) {
    if (!stages[stage].equation.has(stage_value(StageId(stage)))) return true;
  }
  return false;
}

bool holds(Expr e, Expr stage) { return std::ranges::count(find_all(e, Op::Stage), stage) > 0; }

Step with_parts_reversed(Step step, int part_count) {
  const Rule rule = [&](Expr e) -> std::optional<Expr> {
    if (!e.is(Op::Apply) || e->id < 1) return std::nullopt;
    return make(Op::Apply, {e.operand(0), replace(e.operand(1), rule)},
                {.id = part_count + 1 - e->id});
  };
  for (Stage& stage : step.stages) {
    LinearForm reversed(stage.equation.constant());
    for (const auto& [weight, atom] : stage.equation.terms()) {
      reversed.add(weight, replace(atom, rule));
    }
    stage.equation = std::move(reversed);
    stage.left = replace(stage.left, rule);
    stage.right = replace(stage.right, rule);
  }
  return step;
}

std::string method_text(const Method& method, const Names& names) {
  Names own = names;
  own.time = Names().time;  // a scheme has its own name for it
  std::string text;
  for (const auto& [name, value] : method.parameters) {
    text += fmt::format("  {} = {}\n", name, to_text(value, own));
  }
  if (method.first) text += "  first:\n" + step_text(*method.first, own, "    ");
  return text + step_text(method.step, own, "  ");
}

}  // namespace pdec
