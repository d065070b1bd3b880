#include "compiler/scheme/scheme_scope.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "dsl/expr_printer.h"

namespace pdec {
namespace {

using syntax::Form;

const std::set<std::string> built_in_names = {"u", "prev", "next", "t", "dt", "k", "pi"};

const std::map<std::string, std::string> unsupported_values = {
    {"prev", "three-layer schemes, which use 'prev'"},
    {"gamma1", "'gamma1', which is measured on the operator"},
    {"gamma2", "'gamma2', which is measured on the operator"}};

const std::map<std::string, std::string> unsupported_functions = {
    {"M", "mass operators"},
    {"damping", "equations of second order in time"},
    {"norm", "'norm', which is measured on the operator"},
    {"maxdiag", "'maxdiag', which is measured on the operator"}};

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
  if (name.text == "dt") return make(Op::TimeStep);
  if (name.text == "k") return part_count_;
  if (const auto feature = unsupported_values.find(name.text);
      feature != unsupported_values.end()) {
    throw not_supported(name.span, feature->second);
  }
  return stage_named(name);
}

std::optional<Expr> SchemeScope::stage_named(const syntax::Word& name) {
  if (const std::optional<StageId> stage = find_stage(name.text)) return leaf(Op::Stage, *stage);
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
  if (const auto feature = unsupported_functions.find(call.name());
      feature != unsupported_functions.end()) {
    throw not_supported(call.span(), feature->second);
  }
  const syntax::Expression& callee = call.callee();
  if (!(callee.form == Form::Index ? callee.children.front() : callee).is_name("F")) {
    return std::nullopt;
  }
  call.require_size(2);
  const int part = part_named(callee, resolver);
  const Expr time = resolver.resolve(call[0]);
  if (time->has_field) {
    throw Error(call[0].span, "the first argument of F is a time, as in F(t + dt, u)")
        .suggest(call[0].name.text, value_names());
  }
  return make(Op::Apply, {time, resolver.resolve(call[1])}, {.id = part});
}

int SchemeScope::part_named(const syntax::Expression& callee, Resolver& resolver) const {
  if (callee.form == Form::Name) return whole_operator;
  if (callee.children.size() != 2) throw Error(callee.span, "a part has one index, as in F[1]");
  const int part = resolver.resolve_whole(callee.children[1], "the number of a part");
  if (part < 0 || part > part_count_) {
    throw Error(callee.span, "there is no part F[{}]: this problem has k = {}", part, part_count_)
        .help("a scheme states what it requires with 'needs', as in 'needs k == 2'");
  }
  return part;
}

std::vector<std::string> SchemeScope::value_names() const {
  std::vector<std::string> names(built_in_names.begin(), built_in_names.end());
  for (const auto& [name, value] : numbers_) names.push_back(name);
  for (const auto& [name, stage] : stages_) names.push_back(name);
  return names;
}

}  // namespace pdec
