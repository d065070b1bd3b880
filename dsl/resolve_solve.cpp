// The solve and start statements: their schemes, the schemes' arguments, and the options.
#include <fmt/format.h>

#include <algorithm>

#include "dsl/library.h"
#include "dsl/resolve_statement.h"

namespace pdec {
namespace {

struct Option {
  std::string name;
  std::vector<std::string> supported;
  std::vector<std::string> planned;  // other words that the language defines
};

// An option without words takes a number.
const std::vector<Option> options = {
    {"lines",
     {"exact", "thomas"},
     {"cyclic_reduction", "partition", "explicit_implicit", "incomplete_reduction"}},
    {"linearize", {"newton"}, {"picard"}},
    {"alternate", {"false", "true"}, {}},
    {"boundaries", {"plain", "corrected"}, {}},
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
  if (option->name == "iterations" || std::ranges::count(option->planned, word) > 0) {
    throw not_supported(given.span, fmt::format("the option '{}'", given.span.text()));
  }
  if (option->supported.empty()) return;
  if (value.form == syntax::Form::Name && std::ranges::count(option->supported, word) > 0) return;
  std::vector<std::string> words = option->supported;
  words.insert(words.end(), option->planned.begin(), option->planned.end());
  throw Error(value.span, "'{}' is no value of the option '{}'", value.span.text(), option->name)
      .help("its values are {}", fmt::join(words, ", "));
}

void apply_option(const syntax::Definition& given, Solve& solve, ProgramScope& scope,
                  Resolver& resolver) {
  check_option(given);
  const std::string& name = given.name.text;
  const syntax::Expression& value = given.value.value();
  if (name == "alternate") solve.alternates = value.is_name("true");
  if (name == "boundaries") solve.corrects_boundaries = value.is_name("corrected");
  if (name == "tolerance") solve.tolerance = resolve_constant(value, name, scope, resolver);
  if (name == "max_steps") solve.max_steps = resolve_constant(value, name, scope, resolver);
}

bool has_range(const syntax::Expression& e) {
  return e.form == syntax::Form::Over || std::ranges::any_of(e.children, has_range);
}

// k is not known before the equation is split. A sum up to k is written out for each that it can
// be.
Expr resolve_with_part_count(const syntax::Expression& syntax, std::size_t most_parts,
                             Resolver& resolver) {
  if (!has_range(syntax)) return resolver.resolve_with(syntax, "k", part_count_symbol());
  Expr value = resolver.resolve_with(syntax, "k", 1);
  for (std::size_t count = 2; count <= most_parts; ++count) {
    const auto k = static_cast<double>(count);
    value = choose(less(part_count_symbol(), k), value, resolver.resolve_with(syntax, "k", k));
  }
  return value;
}

// An argument sees the numbers of a scheme, unless the program hides them.
Expr resolve_argument(const syntax::Expression& syntax, ProgramScope& scope, Resolver& resolver) {
  const std::size_t most_parts = std::max<std::size_t>(2 * max_axes, scope.program().split.size());
  scope.set_sees_operator_numbers(true);
  const Expr value = scope.is_declared("k") ? resolver.resolve(syntax)
                                            : resolve_with_part_count(syntax, most_parts, resolver);
  scope.set_sees_operator_numbers(false);
  return require_constant(value, syntax.span, "an argument of a scheme").value;
}

SchemeUse resolve_use(const syntax::SchemeCall& call, const SchemeTable& schemes,
                      ProgramScope& scope, Resolver& resolver) {
  SchemeUse use{.definition = find_scheme(schemes, call), .span = call.span};
  for (const syntax::Definition& argument : call.arguments) {
    use.arguments[argument.name.text] = resolve_argument(argument.value.value(), scope, resolver);
  }
  return use;
}

}  // namespace

Solve resolve_solve(const syntax::Solve& syntax, const SchemeTable& schemes, ProgramScope& scope,
                    Resolver& resolver) {
  Solve solve{.scheme = resolve_use(syntax.scheme, schemes, scope, resolver)};
  distinct_names(syntax.options);
  for (const syntax::Definition& option : syntax.options) {
    apply_option(option, solve, scope, resolver);
  }
  return solve;
}

Start resolve_start(const syntax::Start& syntax, const SchemeTable& schemes, ProgramScope& scope,
                    Resolver& resolver) {
  Start start{.scheme = resolve_use(syntax.scheme, schemes, scope, resolver),
              .steps = resolve_constant(syntax.steps, "a number of steps", scope, resolver),
              .substeps = {1, syntax.span}};
  if (syntax.substeps) {
    start.substeps = resolve_constant(*syntax.substeps, "a number of substeps", scope, resolver);
  }
  return start;
}

}  // namespace pdec
