// The names of a program: what the user declared, and the functions that speak of the grid.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>

#include "dsl/program.h"
#include "dsl/resolve_expression.h"

namespace pdec {

class ProgramScope : public Scope {
 public:
  explicit ProgramScope(Program& program, Expr plain_step = make(Op::TimeStep))
      : program_(program), plain_step_(plain_step) {}

  Program& program() { return program_; }

  void declare(const syntax::Word& name, Expr value);
  void declare_function(const syntax::Let& function, const Resolver& resolver);
  void declare_table(const syntax::Word& name, int input) { add(name, TableName{input}); }
  bool is_declared(const std::string& name) const { return find(name) != nullptr; }

  // All axes. Once something has been built from them, no more may be declared.
  AxisSet use_all_axes();
  bool axes_are_used() const { return axes_are_used_; }

  const std::optional<Span>& first_use_of_step() const { return first_use_of_step_; }

  // The end whose condition is being resolved, which gives `normal` its meaning.
  void set_end(std::optional<End> end) { end_ = end; }
  const std::optional<End>& end() const { return end_; }

  // A `free` that names no field also holds for those that are declared after it.
  Conditions& conditions_of_later_fields() { return conditions_of_later_fields_; }

  // In an argument of a scheme, `norm`, `gamma2` and their kin have a meaning.
  void set_sees_operator_numbers(bool sees) { sees_operator_numbers_ = sees; }

  AxisId resolve_axis(const syntax::Expression& syntax, Resolver& resolver);
  AxisId resolve_axis(const syntax::Word& name, Resolver& resolver);

  // `x = min`, `x = max` or `x = position`.
  End resolve_end(const syntax::Word& axis, const syntax::Expression& position, Resolver& resolver);
  Expr resolve_position(AxisId axis, const syntax::Expression& position, Resolver& resolver);

  std::optional<Expr> value(const syntax::Word& name) override;
  std::optional<Expr> call(const syntax::Expression& call, Resolver& resolver) override;
  Expr index(const syntax::Expression& indexed, Resolver& resolver) override;
  std::vector<std::string> value_names() const override;
  std::vector<std::string> function_names() const override;

 private:
  struct TableName {
    int input;
  };
  using Meaning = std::variant<Expr, syntax::Let, TableName>;

  struct Symbol {
    Meaning meaning;
    Span span;
    std::size_t order;
  };

  void add(const syntax::Word& name, Meaning meaning);
  Expr call_table(int input, const CallSyntax& call, Resolver& resolver);
  const Symbol* find(const std::string& name) const;
  std::optional<Side> end_keyword(const syntax::Expression& position, const Resolver&) const;
  Expr call_function(const Symbol& function, const CallSyntax& call, Resolver& resolver);
  void check_names(const syntax::Expression& syntax, std::vector<std::string> locals,
                   const Resolver& resolver) const;

  Program& program_;
  Expr plain_step_;
  std::map<std::string, Symbol> symbols_;
  // A function's body sees only what was declared before the function.
  std::size_t visible_symbols_ = SIZE_MAX;
  std::optional<End> end_;
  Conditions conditions_of_later_fields_;
  std::optional<Span> first_use_of_step_;
  bool axes_are_used_ = false;
  bool sees_operator_numbers_ = false;
};

// ---- The functions that speak of the grid

// d, div, laplace
Expr resolve_d(const CallSyntax& call, ProgramScope& scope, Resolver& resolver);
Expr resolve_div(const CallSyntax& call, ProgramScope& scope, Resolver& resolver);
Expr resolve_laplace(const CallSyntax& call, ProgramScope& scope, Resolver& resolver);

// h, delta, average, harmonic, lower, upper, at, integral, maximum, minimum, flux, and the three
// above
std::optional<Expr> resolve_grid_function(const CallSyntax& call, ProgramScope& scope,
                                          Resolver& resolver);
std::vector<std::string> grid_function_names();

// ---- What an expression may depend on. `what` names it in errors: "a start value".

Written require_constant(Expr e, const Span& span, std::string_view what);
Written require_formula(Expr e, const Span& span, std::string_view what);
Written require_pointwise(Expr e, const Span& span, std::string_view what);
Written require_no_tuple(Expr e, const Span& span, std::string_view what);
// It can be read off the state at one time.
Written require_state(Expr e, const Span& span, std::string_view what);

}  // namespace pdec
