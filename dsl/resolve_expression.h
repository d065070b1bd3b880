// Syntax to Expr: arithmetic, the mathematical functions and `sum`, which mean the same in a
// program and in a scheme. A Scope supplies all other names.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dsl/decisions.h"
#include "dsl/diagnostic.h"
#include "dsl/expr.h"
#include "dsl/syntax.h"

namespace pdec {

class Resolver;

class Scope {
 public:
  virtual ~Scope() = default;

  // These give nothing for a name that the scope does not have.
  virtual std::optional<Expr> value(const syntax::Word& name) = 0;
  virtual std::optional<Expr> call(const syntax::Expression& call, Resolver& resolver) = 0;

  virtual Expr index(const syntax::Expression& indexed, Resolver& resolver) = 0;

  // For "did you mean".
  virtual std::vector<std::string> value_names() const = 0;
  virtual std::vector<std::string> function_names() const = 0;
};

// A view of `name(arguments...)`.
class CallSyntax {
 public:
  explicit CallSyntax(const syntax::Expression& call) : call_(call) {}

  const syntax::Expression& callee() const { return call_.children.front(); }
  const std::string& name() const { return callee().name.text; }
  const Span& span() const { return call_.span; }
  std::size_t size() const { return call_.children.size() - 1; }
  const syntax::Expression& operator[](std::size_t index) const {
    return call_.children[index + 1];
  }

  void require_size(std::size_t count) const;
  void require_at_least(std::size_t count) const;

 private:
  const syntax::Expression& call_;
};

class Resolver {
 public:
  using Locals = std::vector<std::pair<std::string, Expr>>;

  Resolver(Scope& scope, Decider decider) : scope_(scope), decider_(decider) {}

  const Decider& decider() const { return decider_; }

  Expr resolve(const syntax::Expression& syntax);

  // With one more local name, or with only these.
  Expr resolve_with(const syntax::Expression& syntax, const std::string& name, Expr value);
  Expr resolve_with_only(const syntax::Expression& syntax, Locals locals);

  // With the parameters as they are. `what` names it in errors: "the end of a range".
  double known_value(Expr e, const Span& span, std::string_view what);
  // These two are for values that shape the code.
  int whole_value(Expr e, const Span& span, std::string_view what);
  int resolve_whole(const syntax::Expression& syntax, std::string_view what);

  bool is_local(const std::string& name) const;
  Error unknown_name(const syntax::Word& name) const;
  Error unknown_function(const syntax::Word& name) const;

 private:
  Expr resolve_form(const syntax::Expression& syntax);
  Expr resolve_name(const syntax::Word& name);
  Expr resolve_tuple(const syntax::Expression& tuple);
  Expr resolve_chain(const syntax::Expression& chain);
  Expr resolve_powers(const syntax::Expression& chain);
  Expr resolve_call(const syntax::Expression& syntax);
  Expr resolve_mathematical(const FunctionInfo& function, const CallSyntax& call);
  Expr resolve_sum(const CallSyntax& call);
  std::optional<Expr> sum_as_loop(const syntax::Expression& range, int from, int to);

  Scope& scope_;
  Decider decider_;
  Locals locals_;
  std::vector<double> counter_starts_;     // of the sums that are being tried as loops
  std::uint32_t structural_counters_ = 0;  // those among them that decided structure
  double unrolled_copies_ = 1;
  double loop_rounds_ = 1;
  long work_ = 0;
  int nesting_ = 0;
};

// `if`, `sum`, `sin` and the rest.
std::vector<std::string> common_function_names();

// Reports an expression that is too deep for the compiler's recursive passes.
Expr check_depth(Expr e, const Span& span);

}  // namespace pdec
