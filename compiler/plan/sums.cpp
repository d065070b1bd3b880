#include "compiler/plan/sums.h"

#include <climits>

#include "compiler/plan/kernel.h"
#include "dsl/fingerprint.h"

namespace pdec {
namespace {

// A processor overlaps the iterations of a loop only so far, so a long chain is cut in two.
Expr chain_of(std::span<const Term> products) {
  constexpr std::size_t longest = 8;
  if (products.size() > longest) {
    const std::size_t half = products.size() / 2;
    return chain_of(products.first(half)) + chain_of(products.subspan(half));
  }
  Expr sum;
  for (const auto& [factor, value] : products) sum = multiply_add(factor, value, sum);
  return sum;
}

// Terms with equal keys keep their order. GCC 12's stable_sort calls a function that clang-tidy
// refuses as deprecated.
template <typename Key>
std::vector<Term> sorted(const std::vector<Term>& terms, const Key& key_of) {
  std::multimap<std::invoke_result_t<Key, Term>, Term> by_key;
  for (const Term& term : terms) by_key.emplace(key_of(term), term);
  std::vector<Term> result;
  result.reserve(terms.size());
  for (const auto& [key, term] : by_key) result.push_back(term);
  return result;
}

// A coefficient's terms over the outer axes come first, so that their sum leaves the inner loops.
std::vector<Term> with_like_terms_added(const std::vector<Term>& terms) {
  const auto axes_of_coefficient = [](const Term& term) { return term.coefficient->axes.bits(); };
  LinearForm sum;
  for (const auto& [coefficient, value] : sorted(terms, axes_of_coefficient))
    sum.add(coefficient, value);
  return sum.terms();
}

// Loads come first, by their place.
std::pair<int, Offset> place_of(const Term& term) {
  if (!term.atom.is(Op::Load)) return {INT_MAX, {}};
  return {term.atom->id, term.atom->offset};
}

}  // namespace

void StencilSum::add(Expr per_point, Expr per_row, Expr value) {
  if (per_point.is(Op::Negate)) return add(-per_point, -per_row, value);
  if (!groups_.contains(per_point)) per_point_factors_.push_back(per_point);
  groups_[per_point].push_back({per_row, value});
}

Expr StencilSum::to_expr() {
  std::vector<Term> products;
  for (const Expr per_point : per_point_factors_) {
    const Signed group = sum_of(groups_[per_point]);
    products.push_back({group.is_negative ? -per_point : per_point, group.value});
  }
  return chain_of(products);
}

StencilSum::Signed StencilSum::sum_of(const std::vector<Term>& group) {
  const std::vector<Term> terms = sorted(with_like_terms_added(group), place_of);
  std::vector<Expr> factors;
  ExprMap<std::vector<Signed>> values;
  for (const auto& [coefficient, value] : terms) {
    const Signed factor = split_sign(coefficient);
    if (!values.contains(factor.value)) factors.push_back(factor.value);
    values[factor.value].push_back({value, factor.is_negative});
  }
  std::vector<Term> products;
  bool is_negative = false;
  for (const Expr factor : factors) {
    const Signed sum = plain_sum(values[factor]);
    if (products.empty()) is_negative = sum.is_negative;
    products.push_back({sum.is_negative == is_negative ? factor : -factor, sum.value});
  }
  return {chain_of(products), is_negative};
}

// Values at one distance along the row are added up first.
StencilSum::Signed StencilSum::plain_sum(const std::vector<Signed>& values) const {
  std::map<int, std::vector<Signed>> by_shift;
  for (const Signed& term : values)
    by_shift[term.value.is(Op::Load) ? term.value->offset[contiguous_] : 0].push_back(term);
  std::vector<Signed> sums;
  sums.reserve(by_shift.size());
  for (const auto& [shift, terms] : by_shift) sums.push_back(add_up(terms));
  return add_up(sums);
}

// The result has the sign of the first.
StencilSum::Signed StencilSum::add_up(std::span<const Signed> values) {
  if (values.size() == 1) return values.front();
  const Signed left = add_up(values.first(values.size() / 2));
  const Signed right = add_up(values.subspan(values.size() / 2));
  return {
      left.is_negative == right.is_negative ? left.value + right.value : left.value - right.value,
      left.is_negative};
}

StencilSum::Signed StencilSum::split_sign(Expr coefficient) {
  if (coefficient.is(Op::Number)) return {std::abs(coefficient->number), coefficient->number < 0};
  if (const auto known = coefficients_.find(fingerprint(-coefficient));
      known != coefficients_.end())
    return {known->second, true};
  return {coefficients_.emplace(fingerprint(coefficient), coefficient).first->second};
}

}  // namespace pdec
