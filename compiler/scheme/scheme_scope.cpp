#include "compiler/scheme/scheme_scope.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "dsl/operator_numbers.h"

namespace pdec {
namespace {

const std::set<std::string> built_in_names = {"u", "prev", "next", "t", "dt", "k", "pi"};

}  // namespace

void SchemeScope::define_number(const syntax::Word& name, Expr value) {
  if (built_in_names.contains(name.text) || stages_.contains(name.text) ||
      !numbers_.emplace(name.text, value).second) {
    throw Error(name.span, "'{}' already has a meaning in this scheme", name.text);
  }
}

std::vector<syntax::Word> SchemeScope::end_stage() {
  is_in_stage_ = false;
  return std::exchange(new_stages_, {});
}

std::optional<StageId> SchemeScope::find_stage(const std::string& name) const {
  const auto found = stages_.find(name);
  return found == stages_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Expr> SchemeScope::value(const syntax::Word& name) {
  if (const auto number = numbers_.find(name.text); number != numbers_.end()) return number->second;
  if (name.text == "t") return make(Op::Time);
  if (name.text == "dt") {
    if (setting_.problem.time_order == 0) throw Error(name.span, "a steady scheme has no 'dt'");
    return is_in_stage_ ? setting_.step : setting_.plain_step;
  }
  if (name.text == "k") return setting_.problem.part_count;
  if (const std::optional<Expr> bound = energy_bound_named(name)) {
    return with_numbers_settled(*bound, name.span);
  }
  if (name.text == "prev" && is_in_stage_ && !find_stage(name.text)) {
    throw Error(name.span, "there is no 'prev' in a first step");
  }
  return stage_named(name);
}

Expr SchemeScope::with_numbers_settled(Expr e, const Span& span) const {
  return replace(e, [&](Expr number) -> std::optional<Expr> {
    if (!number.is(Op::OperatorNumber)) return std::nullopt;
    const NumberKind kind = number->number_kind;
    if (kind == NumberKind::Gamma1 || kind == NumberKind::Gamma2) {
      return setting_.problem.has_explicit_part ? number : 1;
    }
    return make(Op::OperatorNumber, {Expr(checked_part(number.operand(0), span))},
                {.number_kind = kind, .through_mass = setting_.inverts_mass});
  });
}

std::optional<Expr> SchemeScope::stage_named(const syntax::Word& name) {
  if (const std::optional<StageId> stage = find_stage(name.text)) {
    if (*stage == other_layer && !use_of_other_layer_) use_of_other_layer_ = name.span;
    return stage_value(*stage);
  }
  if (!is_in_stage_) return std::nullopt;
  const auto position =
      std::ranges::find(new_stages_, name.text, &syntax::Word::text) - new_stages_.begin();
  if (position == std::ssize(new_stages_)) new_stages_.push_back(name);
  return pending_stage(static_cast<int>(position));
}

Expr SchemeScope::index(const syntax::Expression& indexed, Resolver& resolver) {
  const std::string& stem = indexed.children.front().name.text;
  if (stem == "F") {
    throw Error(indexed.span, "a part needs a time and a value, as in F[j](t, u)");
  }
  if (built_in_names.contains(stem) || numbers_.contains(stem)) {
    throw Error(indexed.span, "'{}' takes no index in a scheme", stem);
  }
  std::vector<int> indices;
  for (std::size_t child = 1; child < indexed.children.size(); ++child) {
    indices.push_back(resolver.resolve_whole(indexed.children[child], "an index"));
  }
  const syntax::Word name{fmt::format("{}[{}]", stem, fmt::join(indices, ", ")), indexed.span};
  if (const std::optional<Expr> stage = stage_named(name)) return *stage;
  throw resolver.unknown_name(name);
}

std::optional<Expr> SchemeScope::call(const syntax::Expression& syntax, Resolver& resolver) {
  const CallSyntax call(syntax);
  if (names_operator(call.callee())) return apply_right_side(call, resolver);
  if (call.callee().is_name("M") || call.callee().is_name("damping")) {
    return apply_rate_operator(call, resolver);
  }
  const std::optional<Expr> size = resolve_operator_size(call, resolver);
  return size ? std::optional(with_numbers_settled(*size, call.span())) : std::nullopt;
}

Expr SchemeScope::apply_right_side(const CallSyntax& call, Resolver& resolver) const {
  call.require_size(2);
  const int part = checked_part(resolve_operator(call.callee(), resolver), call.callee().span);
  const Expr time = resolver.resolve(call[0]);
  if (time->has_field) {
    throw Error(call[0].span, "the first argument of F is a time, as in F(t + dt, u)")
        .suggest(call[0].name.text, value_names());
  }
  return make(Op::Apply, {time, resolver.resolve(call[1])}, {.id = part});
}

// M and damping, which act on time derivatives. Where the equation has none, they are 1 and 0.
Expr SchemeScope::apply_rate_operator(const CallSyntax& call, Resolver& resolver) const {
  call.require_size(1);
  const Expr argument = resolver.resolve(call[0]);
  const bool is_mass = call.name() == "M";
  if (is_mass ? !setting_.problem.has_mass : !setting_.problem.has_damping) {
    return is_mass ? argument : 0;
  }
  return make(Op::Apply, {make(Op::Time), argument},
              {.id = is_mass ? mass_operator : damping_operator});
}

int SchemeScope::checked_part(Expr part, const Span& span) const {
  const int count = setting_.problem.part_count;
  if (!part.is(Op::Number) || part->number != std::round(part->number)) {
    throw Error(span, "the number of a part must be a whole number that is written out");
  }
  if (part->number < whole_operator || part->number > count) {
    throw Error(span, "there is no part F[{}]: this problem has k = {}", part->number, count)
        .help("a scheme states what it requires with 'needs', as in 'needs k == 2'");
  }
  return static_cast<int>(part->number);
}

std::vector<std::string> SchemeScope::function_names() const {
  return {"F", "M", "damping", "norm", "maxdiag"};
}

std::vector<std::string> SchemeScope::value_names() const {
  std::vector<std::string> names(built_in_names.begin(), built_in_names.end());
  names.insert(names.end(), {"gamma1", "gamma2"});
  for (const auto& [name, value] : numbers_) names.push_back(name);
  for (const auto& [name, stage] : stages_) names.push_back(name);
  return names;
}

}  // namespace pdec
