#include "compiler/scheme/step.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "compiler/scheme/scheme_scope.h"
#include "dsl/library.h"

namespace pdec {
namespace {

using Arguments = std::map<std::string, Expr>;

constexpr std::size_t most_stages = 200;
constexpr long most_loop_rounds = 100'000;

bool holds(Expr e, Expr stage) { return std::ranges::count(find_all(e, Op::Stage), stage) > 0; }

std::optional<Expr> find_base(const LinearForm& equation, Expr unknown) {
  std::vector<int> implicit_parts;
  for (const Term& term : equation.terms()) {
    if (term.atom.is(Op::Apply) && holds(term.atom, unknown))
      implicit_parts.push_back(term.atom->id);
  }
  std::optional<Expr> base;
  for (const auto& [coefficient, atom] : equation.terms()) {
    if (!atom.is(Op::Apply) || holds(atom, unknown)) continue;
    if (std::ranges::count(implicit_parts, atom->id) == 0) continue;
    if (base && *base != atom.operand(1)) return std::nullopt;
    base = atom.operand(1);
  }
  return base;
}

// Runs the statements of one scheme, and so appends its stages to the step.
class Instantiation {
 public:
  Instantiation(const Program& program, int part_count, Step& step)
      : program_(program), part_count_(part_count), step_(step) {}

  void run(const SchemeDefinition& scheme, const Arguments& arguments) {
    check_purpose(scheme.text);
    bind_parameters(scheme.text, arguments);
    if (scheme.text.alias) return run_alias(*scheme.text.alias, *scheme.aliased);
    run_block(scheme.text.body);
    const std::optional<StageId> next = scope_.find_stage("next");
    if (!next) {
      throw Error(scheme.text.name.span, "the scheme '{}' never defines 'next'",
                  scheme.text.name.text);
    }
    step_.next = *next;
  }

 private:
  void check_purpose(const syntax::Scheme& scheme) const {
    if (!scheme.purpose) return;
    std::string purpose(scheme.purpose->span.text());
    std::erase(purpose, ' ');
    if (purpose != "steady" && purpose != "d(u,t,t)") {
      throw Error(scheme.purpose->span, "a scheme may be 'for steady' or 'for d(u, t, t)'");
    }
    throw Error(step_.span, "'{}' is for {}, but this equation is of first order in time",
                step_.scheme,
                purpose == "steady" ? "steady problems" : "equations of second order in time");
  }

  void bind_parameters(const syntax::Scheme& scheme, const Arguments& arguments) {
    const bool is_named_in_solve = step_.parameters.empty() && scheme.name.text == step_.scheme;
    for (const syntax::Definition& parameter : scheme.parameters) {
      const auto given = arguments.find(parameter.name.text);
      const Expr value = given != arguments.end() ? given->second : number(parameter.value.value());
      if (!std::isfinite(evaluate(value, program_.known).value_or(0))) {
        throw Error(step_.span, "the parameter '{}' of '{}' is not finite", parameter.name.text,
                    scheme.name.text);
      }
      scope_.define_number(parameter.name, value);
      if (is_named_in_solve) step_.parameters.emplace_back(parameter.name.text, value);
    }
  }

  Expr number(const syntax::Expression& syntax) {
    const Expr value = resolver_.resolve(syntax);
    if (!is_constant(value)) throw Error(syntax.span, "an argument of a scheme must be a constant");
    return value;
  }

  void run_alias(const syntax::SchemeCall& alias, const SchemeDefinition& aliased) {
    Arguments arguments;
    for (const syntax::Definition& argument : alias.arguments) {
      arguments[argument.name.text] = number(argument.value.value());
    }
    Instantiation(program_, part_count_, step_).run(aliased, arguments);
  }

  void run_block(const std::vector<syntax::SchemeStatement>& block) {
    for (const syntax::SchemeStatement& statement : block) {
      std::visit([this](const auto& kind) { this->run_statement(kind); }, statement.kind);
    }
  }

  void run_statement(const syntax::Needs& needs) {
    const Span& span = needs.condition.span;
    if (resolver_.known_value(resolver_.resolve(needs.condition), span, "a need") != 0) return;
    throw Error(step_.span, "'{}' needs {}", step_.scheme, span.text())
        .help("this problem has k = {} implicit part{}; 'split' names others", part_count_,
              part_count_ == 1 ? "" : "s");
  }

  static void run_statement(const syntax::First& first) {
    throw not_supported(first.span, "three-layer schemes, which have a 'first' step");
  }

  void run_statement(const syntax::Loop& loop) {
    const int from = resolver_.resolve_whole(loop.from, "the start of a range");
    const int to = resolver_.resolve_whole(loop.to, "the end of a range");
    for (int index = from; index <= to; ++index) {
      if (++loop_rounds_ > most_loop_rounds) throw Error(loop.to.span, "this loop is too long");
      scope_.define_number(loop.index, index);
      run_block(loop.body);
      scope_.forget_number(loop.index.text);
    }
  }

  void run_statement(const syntax::Equality& equality) {
    if (step_.stages.size() > most_stages) {
      throw Error(equality.span, "a scheme may have at most {} stages", most_stages);
    }
    scope_.begin_stage();
    Stage stage{.span = equality.span, .left = resolver_.resolve(equality.left)};
    stage.right = resolver_.resolve(equality.right);
    stage.name = only_unknown(scope_.end_stage(), equality.span);

    const Expr pending = pending_stage();
    stage.left = with_plain_arguments(stage.left, pending, equality.span);
    stage.right = with_plain_arguments(stage.right, pending, equality.span);
    const StageId id(step_.stages.size());
    stage.left = substitute(stage.left, pending, stage_value(id));
    stage.right = substitute(stage.right, pending, stage_value(id));
    scope_.define_stage(stage.name, id);
    add(std::move(stage));
  }

  std::string only_unknown(const std::vector<syntax::Word>& unknowns, const Span& span) const {
    if (unknowns.size() == 1) return unknowns.front().text;
    if (unknowns.empty()) {
      throw Error(span, "this stage has nothing to solve for: all its names are already defined");
    }
    const syntax::Word& second = unknowns[1];
    throw Error(second.span, "a stage is solved for one new name, but this has both '{}' and '{}'",
                unknowns[0].text, second.text)
        .help("define one in an earlier stage; a scheme sees none of the program's names")
        .suggest(second.text, scope_.value_names());
  }

  // Makes each argument of F a plain sum of stages, by giving any other a stage of its own.
  Expr with_plain_arguments(Expr e, Expr unknown, const Span& span) {
    return replace(e, [&](Expr part) -> std::optional<Expr> {
      if (!part.is(Op::Apply)) return std::nullopt;
      const Expr argument = with_plain_arguments(part.operand(1), unknown, span);
      const LinearForm form = checked_linear(argument, span);
      const Expr own_share = form.has(unknown) ? form.coefficient(unknown) * unknown : 0;
      const Expr known = form.without(unknown).to_expr();
      if (holds(known, unknown)) throw not_supported(span, "F applied to F of the stage's unknown");
      const bool is_plain = !contains(known, Op::Apply) && form.constant().is_number(0);
      return with_operands(
          part, {part.operand(0), is_plain ? argument : own_share + helper(known, span)});
    });
  }

  Expr helper(Expr value, const Span& span) {
    const Expr stage = stage_value(StageId(step_.stages.size()));
    add({.name = fmt::format("argument{}", stage->id),
         .span = span,
         .left = stage,
         .right = value});
    return stage;
  }

  void add(Stage stage) {
    stage.equation = checked_linear(stage.left - stage.right, stage.span);
    stage.base = find_base(stage.equation, stage_value(StageId(step_.stages.size())));
    step_.stages.push_back(std::move(stage));
  }

  static LinearForm checked_linear(Expr e, const Span& span) {
    LinearForm form = linear_form(e);
    for (const Term& term : form.terms()) {
      if (term.atom.is(Op::Stage) || term.atom.is(Op::Apply)) continue;
      throw Error(span, "a stage must be linear in stages and in values of F")
          .help("a number belongs among the scheme's parameters: every new name is a stage");
    }
    return form;
  }

  const Program& program_;
  int part_count_;
  Step& step_;
  SchemeScope scope_{part_count_};
  Resolver resolver_{scope_, program_.known};
  long loop_rounds_ = 0;
};

}  // namespace

std::vector<std::string> Step::stage_names() const {
  std::vector<std::string> names(stages.size());
  std::ranges::transform(stages, names.begin(), &Stage::name);
  return names;
}

Step instantiate_scheme(const Program& program, int part_count) {
  const Solve& solve = program.solve;
  Step step{.scheme = solve.scheme->text.name.text, .span = solve.span, .stages = {{.name = "u"}}};
  Arguments arguments = solve.arguments;
  for (auto& [name, value] : arguments) value = substitute(value, part_count_symbol(), part_count);
  try {
    Instantiation(program, part_count, step).run(*solve.scheme, arguments);
  } catch (const Error& error) {
    // The library's text is not the user's to mend.
    if (error.span().source != library_syntax().span.source) throw;
    throw Error(solve.span, "the scheme '{}' cannot be used: {}", step.scheme, error.what());
  }
  return step;
}

std::string step_text(const Step& step, Names names) {
  names.stages = step.stage_names();
  names.time = Names().time;  // a scheme has its own name for it
  std::string text;
  for (const auto& [name, value] : step.parameters) {
    text += fmt::format("  {} = {}\n", name, to_text(value, names));
  }
  for (std::size_t index = 1; index < step.stages.size(); ++index) {
    const Stage& stage = step.stages[index];
    text += fmt::format("  {} = {}\n", to_text(stage.left, names), to_text(stage.right, names));
  }
  return text;
}

}  // namespace pdec
