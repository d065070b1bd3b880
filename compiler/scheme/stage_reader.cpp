#include "compiler/scheme/stage_reader.h"

#include <fmt/format.h>

#include <algorithm>

#include "compiler/scheme/base.h"

namespace pdec {
namespace {

constexpr std::size_t most_stages = 200;
constexpr std::size_t most_stages_with_helpers = 1000;
constexpr long most_loop_rounds = 100'000;

LinearForm checked_linear(Expr e, const Span& span) {
  LinearForm form = linear_form(e);
  for (const Term& term : form.terms()) {
    if (term.atom.is(Op::Stage) || term.atom.is(Op::Apply)) continue;
    throw Error(span, "a stage must be linear in stages and in values of F")
        .help("a number belongs among the scheme's parameters: every new name is a stage");
  }
  return form;
}

// A stage for u' = M^-1 F, multiplied by M.
LinearForm times_mass(const LinearForm& equation) {
  LinearForm product;
  for (const auto& [weight, atom] : equation.terms()) {
    const bool is_plain = atom.is(Op::Stage);
    product.add(weight,
                is_plain ? make(Op::Apply, {make(Op::Time), atom}, {.id = mass_operator}) : atom);
  }
  return product;
}

}  // namespace

StageReader::StageReader(const SchemeScope& scope, Decider decider, const Method& method,
                         const std::string& other_name)
    : scope_(scope),
      resolver_(scope_, decider),
      method_(method),
      step_{.stages = {{.name = "u"}, {.name = other_name}}, .length = scope.setting().step} {
  if (!other_name.empty()) scope_.define_stage(other_name, other_layer);
}

Step StageReader::read(const std::vector<syntax::SchemeStatement>& block,
                       const syntax::Word& owner) {
  run_block(block);
  const std::optional<StageId> next = scope_.find_stage("next");
  if (!next) throw Error(owner.span, "{} never defines 'next'", owner.text);
  step_.next = *next;
  return std::move(step_);
}

void StageReader::run_block(const std::vector<syntax::SchemeStatement>& block) {
  for (const syntax::SchemeStatement& statement : block) {
    std::visit([this](const auto& kind) { this->run_statement(kind); }, statement.kind);
  }
}

void StageReader::run_statement(const syntax::Needs& needs) {
  const Span& span = needs.condition.span;
  const Expr condition = resolver_.resolve(needs.condition);
  const std::optional<bool> is_met =
      resolver_.decider().test(condition, method_.span, "what a scheme needs");
  if (!is_met) throw Error(span, "a need must be a constant");
  if (*is_met) return;
  const int count = scope_.setting().problem.part_count;
  throw Error(method_.span, "'{}' needs {}", method_.name, span.text())
      .help("this problem has k = {} implicit part{}; 'split' names others", count,
            count == 1 ? "" : "s");
}

void StageReader::run_statement(const syntax::Loop& loop) {
  const int from = resolver_.resolve_whole(loop.from, "the start of a range");
  const int to = resolver_.resolve_whole(loop.to, "the end of a range");
  for (int index = from; index <= to; ++index) {
    if (++loop_rounds_ > most_loop_rounds)
      throw Error(loop.to.span, "a scheme's loops may take at most {} rounds in all",
                  most_loop_rounds);
    scope_.define_number(loop.index, index);
    run_block(loop.body);
    scope_.forget_number(loop.index.text);
  }
}

void StageReader::run_statement(const syntax::Equality& equality) {
  if (step_.stages.size() >= given_stages + most_stages) {
    throw Error(equality.span, "a scheme may have at most {} stages", most_stages);
  }
  scope_.begin_stage();
  Stage stage{.span = equality.span, .left = resolver_.resolve(equality.left)};
  stage.right = resolver_.resolve(equality.right);
  stage.name = only_unknown(scope_.end_stage(), equality.span);

  const Expr pending = pending_stage();
  stage.left = with_plain_arguments(stage.left, pending, equality.span);
  stage.right = with_plain_arguments(stage.right, pending, equality.span);
  give_constants_stages(stage);

  const StageId id(step_.stages.size());
  scope_.define_stage(stage.name, id);
  step_.stages.push_back(std::move(stage));
  for (const StageId inner : inner_) step_.stages[inner].solved_with = id;
  std::vector<StageId> group = std::exchange(inner_, {});
  group.push_back(id);
  for (const StageId member : group) {
    Stage& own = step_.stages[member];
    own.left = substitute(own.left, pending, stage_value(id));
    own.right = substitute(own.right, pending, stage_value(id));
    complete(member);
  }
  latest_ = id;
}

std::string StageReader::only_unknown(const std::vector<syntax::Word>& unknowns,
                                      const Span& span) const {
  if (unknowns.size() == 1) return unknowns.front().text;
  if (unknowns.empty()) {
    throw Error(span, "this stage has nothing to solve for: all its names are already defined");
  }
  if (const auto velocity = std::ranges::find(unknowns, "velocity", &syntax::Word::text);
      velocity != unknowns.end()) {
    throw Error(velocity->span,
                "only the 'first' step of a scheme 'for d(u, t, t)' sees 'velocity'");
  }
  const syntax::Word& second = unknowns[1];
  throw Error(second.span, "a stage is solved for one new name, but this has both '{}' and '{}'",
              unknowns[0].text, second.text)
      .help("define one in an earlier stage; a scheme sees none of the program's names")
      .suggest(second.text, scope_.value_names());
}

// Makes each argument of an operator a plain sum of stages, by giving any other a stage of its own.
Expr StageReader::with_plain_arguments(Expr e, Expr unknown, const Span& span) {
  Replacer rewrite([&](Expr part) -> std::optional<Expr> {
    if (!part.is(Op::Apply)) return std::nullopt;
    const Expr argument = rewrite(part.operand(1));
    const LinearForm form = checked_linear(argument, span);
    const Expr own_share = form.has(unknown) ? form.coefficient(unknown) * unknown : 0;
    const Expr rest = form.without(unknown).to_expr();
    const bool is_plain = !contains(rest, Op::Apply) && form.constant().is_number(0);
    return with_operands(part,
                         {part.operand(0), is_plain ? argument : own_share + helper(rest, span)});
  });
  return rewrite(e);
}

Expr StageReader::helper(Expr value, const Span& span) {
  if (step_.stages.size() >= given_stages + most_stages_with_helpers) {
    throw Error(span, "a scheme may have at most {} stages and operators' arguments that apply F",
                most_stages_with_helpers);
  }
  Stage stage{.span = span, .right = value};
  give_constants_stages(stage);
  const StageId id(step_.stages.size());
  stage.name = fmt::format("argument{}", id - 1);
  stage.left = stage_value(id);
  step_.stages.push_back(std::move(stage));
  if (depends_on_unknown(value)) {
    inner_.push_back(id);
  } else {
    complete(id);
  }
  return stage_value(id);
}

// A stage that is to be multiplied by M needs its plain numbers on the grid, where M can take them.
void StageReader::give_constants_stages(Stage& stage) {
  if (!scope_.setting().inverts_mass || !contains(stage.left - stage.right, Op::Apply)) return;
  for (Expr* side : {&stage.left, &stage.right}) {
    const LinearForm form = checked_linear(*side, stage.span);
    if (form.constant().is_number(0)) continue;
    *side = form.without_constant().to_expr() + helper(form.constant(), stage.span);
  }
}

bool StageReader::depends_on_unknown(Expr e) const {
  return holds(e, pending_stage()) ||
         std::ranges::any_of(inner_, [&](StageId inner) { return holds(e, stage_value(inner)); });
}

// Works out all that follows from the stage's two sides.
void StageReader::complete(StageId id) {
  const SchemeSetting& setting = scope_.setting();
  Stage& stage = step_.stages[id];
  const Expr unknown = stage_value(id);
  const Expr residual = stage.left - stage.right;
  stage.equation = checked_linear(residual, stage.span);
  // With inner stages, an operator's other arguments are not all known.
  const bool may_have_base = step_.inner_stages(id).empty();
  if (may_have_base) stage.origin = find_base(stage.equation, unknown);
  stage.base = stage.origin.value_or(stage_value(latest_));
  if (may_have_base && !stage.origin) stage.origin = find_extrapolated_base(residual, unknown);
  if (setting.inverts_mass && contains(residual, Op::Apply)) {
    stage.equation = times_mass(stage.equation);
    if (may_have_base && !stage.origin) stage.origin = find_base(stage.equation, unknown);
  }
  // Repeating a direct solve then refines its result.
  if (!stage.origin && setting.problem.time_order == 0 && !stage.equation.has(unknown)) {
    stage.origin = stage_value(current_layer);
  }
}

}  // namespace pdec
