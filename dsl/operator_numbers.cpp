#include "dsl/operator_numbers.h"

namespace pdec {

using syntax::Form;

std::optional<Expr> energy_bound_named(const syntax::Word& name) {
  if (name.text == "gamma1") return operator_number(NumberKind::Gamma1);
  if (name.text == "gamma2") return operator_number(NumberKind::Gamma2);
  return std::nullopt;
}

std::optional<Expr> resolve_operator_size(const CallSyntax& call, Resolver& resolver) {
  if (!call.callee().is_name("norm") && !call.callee().is_name("maxdiag")) return std::nullopt;
  call.require_size(1);
  if (!names_operator(call[0])) {
    throw Error(call[0].span, "'{0}' takes F or one of its parts, as in {0}(F[1])", call.name());
  }
  const NumberKind kind = call.name() == "norm" ? NumberKind::Norm : NumberKind::MaxDiagonal;
  return operator_number(kind, resolve_operator(call[0], resolver));
}

bool names_operator(const syntax::Expression& syntax) {
  return (syntax.form == Form::Index ? syntax.children.front() : syntax).is_name("F");
}

Expr resolve_operator(const syntax::Expression& syntax, Resolver& resolver) {
  if (syntax.form == Form::Name) return whole_operator;
  if (syntax.children.size() != 2) throw Error(syntax.span, "a part has one index, as in F[1]");
  const Expr index = resolver.resolve(syntax.children[1]);
  if (index->free_counters != 0) return index;
  const int part = resolver.whole_value(index, syntax.children[1].span, "the number of a part");
  if (part < 0) throw Error(syntax.span, "there is no part F[{}]: they are numbered from 0", part);
  return part;
}

}  // namespace pdec
