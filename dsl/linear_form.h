// An expression as a sum of coefficients times atoms, plus a constant.
//
// An atom is a piece that holds a field and cannot be multiplied out: `u`, `d(u, x)`, `F(t, Y)`,
// or, if the expression is not linear, `u*u` or `sin(u)`. Coefficients and the constant hold no
// field. Stencils, boundary conditions and stage equations are all read this way.
#pragma once

#include <functional>
#include <vector>

#include "dsl/expr.h"

namespace pdec {

struct Term {
  Expr coefficient;
  Expr atom;
};

class LinearForm {
 public:
  LinearForm() = default;
  explicit LinearForm(Expr constant) : constant_(constant) {}
  static LinearForm of_atom(Expr atom);

  const std::vector<Term>& terms() const { return terms_; }  // in order of first appearance
  Expr constant() const { return constant_; }
  bool has(Expr atom) const { return positions_.contains(atom); }
  Expr coefficient(Expr atom) const;
  bool is_zero() const { return terms_.empty() && constant_.is_number(0); }

  void add(Expr coefficient, Expr atom);
  void add(Expr factor, const LinearForm& other);

  // With `change` applied to each coefficient and the constant.
  LinearForm map(const std::function<Expr(Expr)>& change) const;
  LinearForm without(Expr atom) const;
  LinearForm without_constant() const;

  // Without the terms that cancel for all values of the parameters.
  LinearForm pruned() const;

  Expr to_expr() const;

 private:
  std::vector<Term> terms_;
  ExprMap<std::size_t> positions_;
  Expr constant_;
};

// Whether `if(c, a, b)` with a field in a branch is taken apart, or is an atom like any function.
// A nonlinear branch always stays whole, since it need not be finite where it is not taken.
enum class Branches { Open, Keep };

LinearForm linear_form(Expr e, Branches branches = Branches::Open);

// With only the pieces that pass this test as variables. They must have state, and coefficients may
// then hold fields.
LinearForm linear_form_in(Expr e, const std::function<bool(Expr)>& is_variable);

// The terms that pass the test, and the others with the constant.
std::pair<LinearForm, LinearForm> partition(const LinearForm& form,
                                            const std::function<bool(const Term&)>& test);

}  // namespace pdec
