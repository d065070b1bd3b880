// The solve statement: its scheme, the scheme's arguments, and its options.
#include <fmt/format.h>

#include <algorithm>

#include "dsl/library.h"
#include "dsl/resolve_statement.h"

namespace pdec {
namespace {

struct Option {
  std::string name;
  std::vector<std::string> accepted;  // values that ask for what the compiler does in any case
  std::vector<std::string> defined;   // other words that the language defines; none: a number
};

const std::vector<Option> options = {
    {"lines",
     {"exact", "thomas"},
     {"cyclic_reduction", "partition", "explicit_implicit", "incomplete_reduction"}},
    {"linearize", {"newton"}, {"picard"}},
    {"alternate", {"false"}, {"true"}},
    {"boundaries", {"plain"}, {"corrected"}},
    {"iterations", {}, {}},
    {"tolerance", {}, {}},
    {"max_steps", {}, {}},
};

void check_option(const syntax::Definition& given) {
  const auto option = std::ranges::find(options, given.name.text, &Option::name);
  if (option == options.end()) {
    std::vector<std::string> names(options.size());
    std::ranges::transform(options, names.begin(), &Option::name);
    throw Error(given.name.span, "'solve' has no option '{}'", given.name.text)
        .suggest(given.name.text, names);
  }
  const syntax::Expression& value = given.value.value();
  const std::string& word =
      (value.form == syntax::Form::Call ? value.children[0] : value).name.text;
  if (value.form == syntax::Form::Name && std::ranges::count(option->accepted, word) > 0) return;
  if (option->defined.empty() || std::ranges::count(option->defined, word) > 0) {
    throw not_supported(given.span, fmt::format("the option '{}'", given.span.text()));
  }
  std::vector<std::string> words = option->accepted;
  words.insert(words.end(), option->defined.begin(), option->defined.end());
  throw Error(value.span, "'{}' is no value of the option '{}'", value.span.text(), option->name)
      .help("its values are {}", fmt::join(words, ", "));
}

// An argument sees the numbers of a scheme, unless the program hides them.
void refuse_operator_numbers(const syntax::Expression& syntax, const ProgramScope& scope) {
  const std::string& name = syntax.name.text;
  const bool is_number =
      name == "gamma1" || name == "gamma2" || name == "norm" || name == "maxdiag";
  if (syntax.form == syntax::Form::Name && is_number && !scope.is_declared(name)) {
    throw not_supported(syntax.span, fmt::format("'{}', which is measured on the operator", name));
  }
  for (const syntax::Expression& child : syntax.children) refuse_operator_numbers(child, scope);
}

Expr resolve_argument(const syntax::Expression& syntax, const ProgramScope& scope,
                      Resolver& resolver) {
  refuse_operator_numbers(syntax, scope);
  const Expr value = scope.is_declared("k")
                         ? resolver.resolve(syntax)
                         : resolver.resolve_with(syntax, "k", part_count_symbol());
  return require_constant(value, syntax.span, "an argument of a scheme").value;
}

}  // namespace

Solve resolve_solve(const syntax::Solve& syntax, const SchemeTable& schemes, ProgramScope& scope,
                    Resolver& resolver) {
  Solve solve{.scheme = find_scheme(schemes, syntax.scheme), .span = syntax.scheme.span};
  for (const syntax::Definition& argument : syntax.scheme.arguments) {
    solve.arguments[argument.name.text] = resolve_argument(argument.value.value(), scope, resolver);
  }
  distinct_names(syntax.options);
  std::ranges::for_each(syntax.options, check_option);
  return solve;
}

}  // namespace pdec
