#include "dsl/resolve_expression.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <ranges>

namespace pdec {
namespace {

using syntax::Form;

// Bounds that turn a runaway expansion into an error.
constexpr int deepest_expression = 1000;
constexpr long most_work = 1'000'000;
constexpr long most_operations = 100'000;  // that differ. LLVM takes some seconds over so many
constexpr double most_loop_rounds = 1e7;
constexpr double most_unrolled_copies = 10'000;

// A short sum is written out, so that its terms can be separated into tables.
constexpr double copies_worth_unrolling = 32;

void check_size(Expr e, const Span& span) {
  long count = 0;
  replace(e, [&](Expr /*part*/) -> std::optional<Expr> {
    if (++count <= most_operations) return std::nullopt;
    throw Error(span, "this expression has more than {} different operations", most_operations)
        .help("write it as a sum(j in 1..n: ...), or read it from a 'table'");
  });
}

bool is_comparison(const syntax::Word& word) {
  return word.text.find_first_of("<>=") != std::string::npos;
}

Expr apply_binary(const std::string& symbol, Expr a, Expr b) {
  if (symbol == "+") return a + b;
  if (symbol == "-") return a - b;
  if (symbol == "*") return a * b;
  if (symbol == "/") return a / b;
  if (symbol == "<") return less(a, b);
  if (symbol == ">") return less(b, a);
  if (symbol == "<=") return make(Op::LessEqual, {a, b});
  if (symbol == ">=") return make(Op::LessEqual, {b, a});
  if (symbol == "==") return equal(a, b);
  if (symbol == "!=") return make(Op::NotEqual, {a, b});
  if (symbol == "and") return is_true(a) * is_true(b);
  return choose(a, 1, is_true(b));
}

Expr apply_prefixes(const syntax::Expression& prefix, Expr operand) {
  for (const syntax::Word& word : prefix.operators) {
    if (word.text == "-") operand = -operand;
    if (word.text == "not") operand = check_depth(is_false(operand), word.span);
  }
  return operand;
}

// In `a^-b^c` the parser leaves the sign on `b`, though it covers `b^c`. In `a^(-b)^c` it does not.
bool is_bare_sign(const syntax::Expression& exponent) {
  return exponent.form == Form::Prefix && exponent.span.begin == exponent.operators[0].span.begin;
}

}  // namespace

Expr check_depth(Expr e, const Span& span) {
  if (e->depth <= deepest_expression) return e;
  throw Error(span, "this expression is more than {} operations deep", deepest_expression)
      .help("group its terms with brackets, or write it as a sum(j in 1..n: ...)");
}

std::vector<std::string> common_function_names() {
  std::vector<std::string> names = {"if", "sum"};
  for (const FunctionInfo& function : all_functions()) {
    if (find_function(function.name) != nullptr) names.emplace_back(function.name);
  }
  return names;
}

void CallSyntax::require_size(std::size_t count) const {
  if (size() == count) return;
  throw Error(span(), "'{}' takes {} argument{}, but is given {}", callee().span.text(), count,
              count == 1 ? "" : "s", size());
}

void CallSyntax::require_at_least(std::size_t count) const {
  if (size() >= count) return;
  throw Error(span(), "'{}' takes at least {} argument{}, but is given {}", name(), count,
              count == 1 ? "" : "s", size());
}

Expr Resolver::resolve(const syntax::Expression& syntax) {
  if (nesting_ == 0) work_ = 0;
  if (++work_ > most_work || ++nesting_ > deepest_expression) {
    throw Error(syntax.span, "this expression grows too large when its functions are substituted")
        .help("it may then have {} terms and factors, nested {} deep", most_work,
              deepest_expression);
  }
  const Expr value = check_depth(resolve_form(syntax), syntax.span);
  if (--nesting_ == 0 && work_ > most_operations / 10) check_size(value, syntax.span);
  return value;
}

Expr Resolver::resolve_with(const syntax::Expression& syntax, const std::string& name, Expr value) {
  locals_.emplace_back(name, value);
  const Expr result = resolve(syntax);
  locals_.pop_back();
  return result;
}

Expr Resolver::resolve_with_only(const syntax::Expression& syntax, Locals locals) {
  locals_.swap(locals);
  const Expr result = resolve(syntax);
  locals_.swap(locals);
  return result;
}

double Resolver::known_value(Expr e, const Span& span, std::string_view what) {
  std::optional<KnownValues> in_sum;  // the copy is as long as the list of parameters
  if (e->free_counters != 0)
    std::ranges::copy(counter_starts_, in_sum.emplace(decider_.known()).counters.begin());
  structural_counters_ |= e->free_counters;
  const std::optional<double> value = evaluate(e, in_sum ? *in_sum : decider_.known());
  if (!value) throw Error(span, "{} must be a constant", what);
  return *value;
}

int Resolver::whole_value(Expr e, const Span& span, std::string_view what) {
  const double value = known_value(e, span, what);
  if (std::abs(value) > 1e9) throw Error(span, "{} is too large: {}", what, value);
  if (!(std::abs(value - std::round(value)) <= 1e-9)) {
    throw Error(span, "{} must be a whole number, but is {}", what, value);
  }
  decider_.rely_on(e, span, what);
  return static_cast<int>(std::round(value));
}

int Resolver::resolve_whole(const syntax::Expression& syntax, std::string_view what) {
  return whole_value(resolve(syntax), syntax.span, what);
}

bool Resolver::is_local(const std::string& name) const {
  return std::ranges::count(locals_, name, &Locals::value_type::first) > 0;
}

Error Resolver::unknown_name(const syntax::Word& name) const {
  std::vector<std::string> functions = scope_.function_names();
  std::ranges::copy(common_function_names(), std::back_inserter(functions));
  if (std::ranges::count(functions, name.text) > 0) {
    return Error(name.span, "unknown name '{}'", name.text)
        .help("there is a function of this name: call it as {}(...)", name.text);
  }
  std::vector<std::string> candidates = scope_.value_names();
  for (const auto& [local, value] : locals_) candidates.push_back(local);
  return Error(name.span, "unknown name '{}'", name.text)
      .help("a name must be declared before it is used")
      .suggest(name.text, candidates);
}

Error Resolver::unknown_function(const syntax::Word& name) const {
  const Error error(name.span, "unknown function '{}'", name.text);
  if (is_local(name.text) || std::ranges::count(scope_.value_names(), name.text) > 0) {
    return error.help("'{}' is a value; a product needs its '*'", name.text);
  }
  std::vector<std::string> candidates = common_function_names();
  std::ranges::copy(scope_.function_names(), std::back_inserter(candidates));
  return error.suggest(name.text, candidates);
}

Expr Resolver::resolve_form(const syntax::Expression& syntax) {
  switch (syntax.form) {
    case Form::Number: return syntax.number;
    case Form::Name: return resolve_name(syntax.name);
    case Form::Call: return resolve_call(syntax);
    case Form::Index: return scope_.index(syntax, *this);
    case Form::Prefix: return apply_prefixes(syntax, resolve(syntax.children.front()));
    case Form::Chain: return resolve_chain(syntax);
    case Form::Tuple: return resolve_tuple(syntax);
    case Form::Named: throw Error(syntax.span, "this function takes no named argument here");
    case Form::Over: break;
  }
  throw Error(syntax.span, "only 'sum' takes a range");
}

Expr Resolver::resolve_name(const syntax::Word& name) {
  for (const auto& [local, value] : std::views::reverse(locals_)) {
    if (local == name.text) return value;
  }
  if (name.text == "pi") return std::numbers::pi;
  if (const std::optional<Expr> value = scope_.value(name)) return *value;
  throw unknown_name(name);
}

Expr Resolver::resolve_tuple(const syntax::Expression& tuple) {
  std::vector<Expr> members;
  for (const syntax::Expression& member : tuple.children) {
    members.push_back(resolve(member));
    if (contains(members.back(), Op::Tuple)) throw Error(member.span, "tuples cannot be nested");
  }
  return make(Op::Tuple, std::move(members));
}

Expr Resolver::resolve_chain(const syntax::Expression& chain) {
  const syntax::Word& first = chain.operators.front();
  if (first.text == "^" || first.text == "**") return resolve_powers(chain);
  if (is_comparison(first) && chain.operators.size() > 1) {
    throw Error(chain.operators[1].span, "comparisons cannot be chained")
        .help("join them with 'and', as in '0 < x and x < 1'");
  }
  Expr value = resolve(chain.children.front());
  for (std::size_t link = 0; link < chain.operators.size(); ++link) {
    value = apply_binary(chain.operators[link].text, value, resolve(chain.children[link + 1]));
  }
  return value;
}

Expr Resolver::resolve_powers(const syntax::Expression& chain) {
  Expr exponent = 1;
  for (const syntax::Expression& link : std::views::reverse(chain.children)) {
    if (is_bare_sign(link)) {
      const Expr base = resolve(link.children.front());
      exponent = apply_prefixes(link, call(Function::Pow, base, exponent));
    } else {
      exponent = call(Function::Pow, resolve(link), exponent);
    }
  }
  return exponent;
}

Expr Resolver::resolve_call(const syntax::Expression& syntax) {
  if (const std::optional<Expr> value = scope_.call(syntax, *this)) return *value;
  const CallSyntax call(syntax);
  if (call.callee().form != Form::Name) {
    throw Error(call.callee().span, "this is not a function").help("a product needs its '*'");
  }
  if (call.name() == "sum") return resolve_sum(call);
  if (call.name() == "if") {
    call.require_size(3);
    return make(Op::If, {resolve(call[0]), resolve(call[1]), resolve(call[2])});
  }
  const FunctionInfo* function = find_function(call.name());
  if (function == nullptr) throw unknown_function(call.callee().name);
  return resolve_mathematical(*function, call);
}

Expr Resolver::resolve_mathematical(const FunctionInfo& function, const CallSyntax& call) {
  if (function.function == Function::Min || function.function == Function::Max) {
    call.require_at_least(2);
  } else {
    call.require_size(function.arguments);
  }
  Expr value = resolve(call[0]);
  if (function.arguments == 1) return pdec::call(function.function, value);
  for (std::size_t index = 1; index < call.size(); ++index) {
    value = pdec::call(function.function, value, resolve(call[index]));
  }
  return value;
}

Expr Resolver::resolve_sum(const CallSyntax& call) {
  if (call.size() != 1 || call[0].form != Form::Over) {
    throw Error(call.span(), "'sum' takes a range and a term").help("write sum(j in 1..n: term)");
  }
  const syntax::Expression& range = call[0];
  const int from = resolve_whole(range.children[0], "the start of a range");
  const int to = resolve_whole(range.children[1], "the end of a range");
  if (to < from) return 0;

  const double outer_copies = unrolled_copies_;
  const double copies = outer_copies * (1.0 + to - from);
  if (copies > copies_worth_unrolling) {
    if (const std::optional<Expr> loop = sum_as_loop(range, from, to)) return *loop;
  }
  if (copies > most_unrolled_copies) {
    throw Error(range.span, "this sum must be written out, and has more than {} terms",
                most_unrolled_copies);
  }
  unrolled_copies_ = copies;
  std::vector<Expr> terms;
  for (int index = from; index <= to; ++index) {
    terms.push_back(resolve_with(range.children[2], range.name.text, index));
  }
  unrolled_copies_ = outer_copies;
  return add_up(terms);
}

// Nothing if the term holds a field, or needs the counter's value at compile time.
std::optional<Expr> Resolver::sum_as_loop(const syntax::Expression& range, int from, int to) {
  const int counter = static_cast<int>(counter_starts_.size());
  const double outer_rounds = loop_rounds_;
  loop_rounds_ *= 1.0 + to - from;
  if (loop_rounds_ * unrolled_copies_ > most_loop_rounds || counter == max_counters / 2) {
    throw Error(range.span, "this sum, with those around it, has more than {} terms or {} levels",
                most_loop_rounds, max_counters / 2);
  }
  counter_starts_.push_back(from);
  structural_counters_ &= ~(1U << counter);
  const Expr term = resolve_with(range.children[2], range.name.text, leaf(Op::Counter, counter));
  counter_starts_.pop_back();
  loop_rounds_ = outer_rounds;
  const bool decides_structure = (structural_counters_ & (1U << counter)) != 0;
  if (decides_structure || term->has_field || term->has_measure || !term->derivative_axes.empty())
    return std::nullopt;
  return make(Op::Sum, {Expr(from), Expr(to), term}, {.id = counter});
}

}  // namespace pdec
