// The assert statement.
#include <fmt/format.h>

#include <map>

#include "dsl/resolve_statement.h"

namespace pdec {
namespace {

using Claim = Assertion::Claim;

const std::map<std::string, Claim> plain_claims = {
    {"stable", Claim::Stable},           {"unconditional", Claim::Unconditional},
    {"monotone", Claim::Monotone},       {"m_matrix", Claim::MMatrix},
    {"replicative", Claim::Replicative}, {"conservative", Claim::Conservative}};

bool claims_order(const syntax::Expression& claim) {
  return claim.form == syntax::Form::Chain && claim.children.size() == 2 &&
         claim.children[0].is_name("order") && claim.operators[0].text == ">=";
}

}  // namespace

Assertion resolve_assertion(const syntax::Assert& syntax, Resolver& resolver) {
  const syntax::Expression& claim = syntax.claim;
  if (claims_order(claim))
    return {Claim::Order, resolver.resolve_whole(claim.children[1], "an order"), claim.span};
  std::vector<std::string> names;
  for (const auto& [name, kind] : plain_claims) {
    if (claim.is_name(name)) return {.claim = kind, .span = claim.span};
    names.push_back(name);
  }
  throw Error(claim.span, "'{}' is nothing that pdec can prove", claim.span.text())
      .help("the claims are {}, and 'order >= 2'", fmt::join(names, ", "))
      .suggest(claim.span.text(), names);
}

}  // namespace pdec
