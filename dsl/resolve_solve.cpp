// The solve and start statements: their schemes, the schemes' arguments, and the options.
#include <fmt/format.h>

#include <algorithm>
#include <climits>

#include "dsl/library.h"
#include "dsl/resolve_statement.h"

namespace pdec {
namespace {

using syntax::Form;

const std::vector<std::string> option_names = {"lines",      "linearize", "alternate", "boundaries",
                                               "iterations", "tolerance", "max_steps"};

Error no_value(const syntax::Definition& given, std::string_view values) {
  const Span& span = given.value.value().span;
  return Error(span, "'{}' is no value of the option '{}'", span.text(), given.name.text)
      .help("its values are {}", values);
}

// Whether an option with two values has its second.
bool is_second(const syntax::Definition& given, std::string_view first, std::string_view second) {
  const syntax::Expression& value = given.value.value();
  if (value.is_name(first) || value.is_name(second)) return value.is_name(second);
  throw no_value(given, fmt::format("{}, {}", first, second));
}

class OptionReader {
 public:
  OptionReader(ProgramScope& scope, Resolver& resolver) : scope_(scope), resolver_(resolver) {}

  void apply(const syntax::Definition& given, Solve& solve) {
    const std::string& name = given.name.text;
    const syntax::Expression& value = given.value.value();
    if (name == "lines") {
      solve.lines = lines(given);
    } else if (name == "linearize") {
      if (is_second(given, "newton", "picard")) solve.linearization = Linearization::Picard;
    } else if (name == "iterations") {
      const std::string_view what = "the number of iterations";
      solve.iterations = static_cast<int>(
          resolver_.known_value(count(value, what, 1, 1'000'000), value.span, what));
    } else if (name == "alternate") {
      solve.alternates = is_second(given, "false", "true");
    } else if (name == "boundaries") {
      solve.corrects_boundaries = is_second(given, "plain", "corrected");
    } else if (name == "tolerance") {
      solve.tolerance = resolve_constant(value, name, scope_, resolver_);
    } else if (name == "max_steps") {
      solve.max_steps = resolve_constant(value, name, scope_, resolver_);
    } else {
      throw Error(given.name.span, "'solve' has no option '{}'", name).suggest(name, option_names);
    }
  }

 private:
  Lines lines(const syntax::Definition& given) {
    using enum Lines::Kind;
    const syntax::Expression& value = given.value.value();
    if (value.is_name("exact")) return {Exact, 0, given.span};
    if (value.is_name("thomas")) return {Thomas, 0, given.span};
    if (value.is_name("cyclic_reduction")) return {CyclicReduction, 0, given.span};
    if (value.form == Form::Call && value.children.size() == 2) {
      const syntax::Expression& callee = value.children[0];
      const syntax::Expression& argument = value.children[1];
      if (callee.is_name("partition")) {
        return {Partition, count(unnamed(argument, "p"), "the number of blocks", 1), given.span};
      }
      if (callee.is_name("explicit_implicit")) {
        return {ExplicitImplicit, distance(argument), given.span};
      }
      if (callee.is_name("incomplete_reduction"))
        return {Incomplete, distance(argument), given.span};
    }
    throw no_value(given,
                   "exact, thomas, cyclic_reduction, partition(p), explicit_implicit(k), "
                   "explicit_implicit(every = m), incomplete_reduction(k)");
  }

  // Between the points that `k` reductions, or `every = m`, keep.
  Expr distance(const syntax::Expression& argument) {
    constexpr int most_reductions = 30;
    if (argument.form == Form::Named && argument.name.text == "every") {
      return count(argument.children[0], "the distance between kept points", 1);
    }
    const Expr k = count(unnamed(argument, "k"), "the number of reductions", 0, most_reductions);
    return rounded(call(Function::Pow, 2, k));
  }

  static const syntax::Expression& unnamed(const syntax::Expression& argument,
                                           std::string_view name) {
    const bool is_named = argument.form == Form::Named && argument.name.text == name;
    return is_named ? argument.children[0] : argument;
  }

  static Expr rounded(Expr value) { return call(Function::Floor, value + 0.5); }

  Expr count(const syntax::Expression& syntax, std::string_view what, int least,
             int most = INT_MAX) {
    const Expr value = resolve_constant(syntax, what, scope_, resolver_).value;
    const int known = resolver_.whole_value(value, syntax.span, what);
    if (known >= least && known <= most) return rounded(value);
    throw Error(syntax.span, "{} must be at {} {}, but is {}", what,
                known < least ? "least" : "most", known < least ? least : most, known);
  }

  ProgramScope& scope_;
  Resolver& resolver_;
};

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
    OptionReader(scope, resolver).apply(option, solve);
    solve.options[option.name.text] = option.value.value().span.text();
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
