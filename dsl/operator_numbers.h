// `norm(F)`, `maxdiag(F[j])`, `gamma1` and `gamma2`, which schemes and their arguments both see.
#pragma once

#include <optional>

#include "dsl/resolve_expression.h"

namespace pdec {

// `part` may still depend on k.
inline Expr operator_number(NumberKind kind, Expr part = whole_operator) {
  return make(Op::OperatorNumber, {part}, {.number_kind = kind});
}

inline Expr sign_of_equation(FieldId field) {
  return make(Op::OperatorNumber, {whole_operator}, {.id = field, .number_kind = NumberKind::Sign});
}

// These give nothing for any other name.
std::optional<Expr> energy_bound_named(const syntax::Word& name);
std::optional<Expr> resolve_operator_size(const CallSyntax& call, Resolver& resolver);

// Whether this is `F` or `F[...]`.
bool names_operator(const syntax::Expression& syntax);

// The index of `F[j]`, or `whole_operator`.
Expr resolve_operator(const syntax::Expression& syntax, Resolver& resolver);

}  // namespace pdec
