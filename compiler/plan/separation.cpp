#include "compiler/plan/separation.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

#include "compiler/discretize/geometry.h"
#include "dsl/fingerprint.h"

namespace pdec {
namespace {

// Beyond these, reading one table costs less than adding up its terms. A table that changes in
// time must also be filled at every step, so it is worth more terms to avoid one.
constexpr std::size_t most_timeless_terms = 4;
constexpr std::size_t most_terms = 32;
// On the way there. Without a bound, a few lines of products of sums could multiply out for ever.
constexpr std::size_t most_open_terms = 128;

constexpr Dependence constant{};

// A sign goes to the constant factor, so that `f` and `-f` are seen to be one.
Separated whole(Expr e) {
  if (e.is_number(0)) return {};
  const Dependence dependence = Dependence::of(e);
  if (e.is(Op::Negate) && dependence != constant)
    return {{{constant, -1}, {dependence, e.operand(0)}}};
  return {{{dependence, e}}};
}

Expr factor(const Product& product, Dependence dependence) {
  const auto found = product.find(dependence);
  return found == product.end() ? 1 : found->second;
}

Product times(Product product, const Product& other) {
  for (const auto& [dependence, value] : other)
    product[dependence] = factor(product, dependence) * value;
  return product;
}

// The one factor in which two products differ, if it is worth adding them up in it. Tables over
// several axes are left alone: k[x-1/2] and k[x+1/2] are one table, and their sum would be another.
std::optional<Dependence> place_to_merge(const Product& a, const Product& b) {
  std::set<Dependence> differing;
  for (const Product* product : {&a, &b}) {
    for (const auto& [dependence, value] : *product) {
      if (dependence != constant && factor(a, dependence) != factor(b, dependence)) {
        differing.insert(dependence);
      }
    }
  }
  if (differing.empty()) return constant;
  if (differing.size() > 1 || differing.begin()->axes.size() > 1) return std::nullopt;
  return *differing.begin();
}

// A constant that both have stays outside, so that the merged factor may be met again elsewhere.
void merge_into(Product& product, const Product& term, Dependence place) {
  const Expr own = factor(product, constant);
  const Expr other = factor(term, constant);
  if (place == constant) {
    product[constant] = own + other;
  } else if (is_identically_zero(own - other)) {
    product[place] = factor(product, place) + factor(term, place);
  } else if (is_identically_zero(own + other)) {
    product[place] = factor(product, place) - factor(term, place);
  } else {
    product[place] = own * factor(product, place) + other * factor(term, place);
    product.erase(constant);
  }
}

void add(Separated& sum, const Product& term) {
  for (auto other = sum.begin(); other != sum.end(); ++other) {
    const std::optional<Dependence> place = place_to_merge(*other, term);
    if (!place) continue;
    merge_into(*other, term, *place);
    if (is_identically_zero(other->at(*place))) sum.erase(other);
    return;
  }
  sum.push_back(term);
}

Separated multiply(const Separated& a, const Separated& b) {
  Separated product;
  for (const Product& left : a) {
    for (const Product& right : b) add(product, times(left, right));
  }
  return product;
}

Separated plus(Separated a, const Separated& b) {
  for (const Product& term : b) add(a, term);
  return a;
}

// Spacings are finite everywhere. A user's formula need not be, least of all in a region.
bool is_finite_everywhere(Expr factor) {
  const auto is_position = [](Expr place) {
    return place->quantity == Quantity::Position || place->quantity == Quantity::Face;
  };
  return !contains(factor, Op::Lookup) &&
         std::ranges::none_of(find_all(factor, Op::Geometry), is_position);
}

// A switch over several axes is a table over them, and takes in the factors that need it.
Product masked_product(Expr condition, const Product& product) {
  Product outside;
  Expr inside = 1;
  for (const auto& [dependence, part] : product) {
    if (dependence.axes.empty() || is_finite_everywhere(part)) {
      outside = times(outside, {{dependence, part}});
    } else {
      inside *= part;
    }
  }
  const Expr masked = where(condition, inside);
  return times(outside, {{Dependence::of(masked), masked}});
}

// The switch goes inside each factor along its axis, which need not be finite where it is off.
Product switched_product(Expr condition, Product product) {
  if (condition->axes.size() > 1) return masked_product(condition, product);
  bool is_switched = false;
  for (auto& [dependence, part] : product) {
    if (condition->axes.empty() || !dependence.axes.contains(condition->axes.last())) continue;
    if (condition->has_time && !dependence.time) continue;
    part = where(condition, part);
    is_switched = true;
  }
  return is_switched ? product : times(product, {{Dependence::of(condition), condition}});
}

// Where a formula needs a table over all its axes anyway, that takes in all terms that change alike
// in time.
Separated with_one_table_for_each_rate(const Separated& terms, AxisSet axes) {
  constexpr Dependence time{.time = true};
  const Dependence space{axes};
  Separated merged;
  for (const Product& term : terms) {
    const Expr rate = factor(term, time);
    const auto is_alike = [&](const Product& other) {
      const auto mixes = [](const auto& entry) {
        return entry.first.time && !entry.first.axes.empty();
      };
      return factor(other, time) == rate && std::ranges::none_of(other, mixes);
    };
    const auto is_large = [&](const Product& other) {
      return is_alike(other) && other.contains(space);
    };
    if (axes.size() < 2 || !is_alike(term) || std::ranges::none_of(terms, is_large)) {
      merged.push_back(term);
      continue;
    }
    Expr value = 1;
    for (const auto& [dependence, part] : term) value *= dependence == time ? 1 : part;
    const auto table = std::ranges::find_if(merged, is_large);
    if (table == merged.end()) {
      merged.push_back({{time, rate}, {space, value}});
    } else {
      table->at(space) += value;
    }
  }
  return merged;
}

}  // namespace

const Separated& Separator::separate(Expr e) {
  if (const auto found = done_.find(e); found != done_.end()) return found->second;
  Separated terms = Dependence::of(e).is_joint() ? take_apart(e) : whole(e);
  if (terms.size() > most_open_terms) terms = whole(e);
  return done_.emplace(e, std::move(terms)).first->second;
}

Separated Separator::take_apart(Expr e) {
  const auto operand = [&](int index) -> const Separated& { return separate(e.operand(index)); };
  switch (e->op) {
    case Op::Add: return plus(operand(0), operand(1));
    case Op::Subtract: return plus(operand(0), multiply(whole(-1), operand(1)));
    case Op::Negate: return multiply(whole(-1), operand(0));
    case Op::Multiply: {
      const std::size_t fewer = std::min(operand(0).size(), operand(1).size());
      const bool is_long = fewer > 1 && operand(0).size() * operand(1).size() > most_terms;
      return is_long ? whole(e) : multiply(operand(0), operand(1));
    }
    case Op::Divide: return quotient(e);
    case Op::Call: return e->function == Function::Pow ? power(e) : whole(e);
    case Op::Where: return switched(e.operand(0), e.operand(1));
    case Op::Sampled: return formula(e.operand(0));
    default: return whole(e);
  }
}

Separated Separator::quotient(Expr e) {
  Separated reciprocal = separate(e.operand(1));
  if (reciprocal.size() != 1) reciprocal = {{{Dependence::of(e.operand(1)), e.operand(1)}}};
  for (auto& [dependence, value] : reciprocal.front()) value = 1 / value;
  return multiply(separate(e.operand(0)), reciprocal);
}

Separated Separator::power(Expr e) {
  const Expr exponent = e.operand(1);
  if (!exponent.is(Op::Number) || exponent->number != std::floor(exponent->number)) return whole(e);
  Separated base = separate(e.operand(0));
  if (base.size() != 1) return whole(e);
  for (auto& [dependence, value] : base.front()) value = call(Function::Pow, value, exponent);
  return base;
}

// At an end, a factor over several axes shrinks to one over the face.
Separated Separator::switched(Expr condition, Expr value) {
  Separated sum;
  for (const Product& term : separate(value)) {
    Separated shrunk = whole(1);
    for (const auto& [dependence, part] : term) {
      const Expr there = dependence.is_joint() ? pinned(part, condition) : part;
      shrunk = multiply(shrunk, there == part ? whole(part) : formula(there));
    }
    for (const Product& product : shrunk) add(sum, switched_product(condition, product));
  }
  return sum;
}

// A user's formula is taken apart only if that spares a table as large as its own.
Separated Separator::formula(Expr e) {
  const Separated terms =
      e->has_time ? with_one_table_for_each_rate(separate(e), e->axes) : separate(e);
  const auto needs_full_table = [&](const Product& term) {
    return term.contains(Dependence::of(e));
  };
  const bool is_long = terms.size() > (e->has_time ? most_terms : most_timeless_terms);
  return is_long || std::ranges::any_of(terms, needs_full_table) ? whole(e) : terms;
}

}  // namespace pdec
