#include "compiler/check/proof/inequalities.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace pdec::check {
namespace {

// The bounds of energy equivalence are this much wider than the truth, so that rounding cannot
// break them. A weight that sits on the true bound must still pass.
constexpr double equivalence_slack = 5e-8;

// The letters that stand in a product.
std::vector<int> factors_in(const Polynomial& polynomial) {
  std::set<int> letters;
  for (const auto& [word, coefficient] : polynomial.terms()) {
    if (word.letters.size() > 1) letters.insert(word.letters.begin(), word.letters.end());
  }
  return {letters.begin(), letters.end()};
}

}  // namespace

Inequalities::Inequalities(const Premises& premises, Alphabet alphabet, Steps steps)
    : premises_(premises),
      facts_(premises.facts()),
      alphabet_(std::move(alphabet)),
      steps_(steps) {}

// Polynomials without dt that cover all the steps that are claimed.
std::vector<Polynomial> Inequalities::cases_of(const Polynomial& polynomial) const {
  if (!steps_.is_every || premises_.is_homogeneous()) return {polynomial.at_step(steps_.dt)};
  std::map<int, Polynomial> by_power;
  for (const auto& [word, coefficient] : polynomial.terms()) {
    by_power[word.power].add({word.letters}, coefficient);
  }
  std::vector<Polynomial> cases;
  cases.reserve(by_power.size());
  for (const auto& [power, part] : by_power) cases.push_back(part);
  return cases;
}

int Inequalities::letter_for(const OperatorSum& sum) {
  if (std::ranges::count(alphabet_, sum) == 0) alphabet_.push_back(sum);
  return static_cast<int>(std::ranges::find(alphabet_, sum) - alphabet_.begin());
}

// In the step's own letters, which come first.
Polynomial Inequalities::sum_of_letters(const OperatorSum& parts) {
  Polynomial sum;
  OperatorSum left = parts;
  for (int letter = 0; letter < std::ssize(alphabet_); ++letter) {
    if (!std::ranges::includes(left, alphabet_[letter])) continue;
    sum = sum + Polynomial::letter(letter);
    for (const int part : alphabet_[letter]) std::erase(left, part);
  }
  return left.empty() ? sum : sum + Polynomial::letter(letter_for(left));
}

bool Inequalities::are_like_numbers(const std::vector<int>& letters) {
  return std::ranges::all_of(letters, [&](int letter) {
    return facts_.form(alphabet_[letter]).is_self_adjoint() &&
           std::ranges::all_of(letters, [&](int other) {
             return facts_.commute(alphabet_[letter], alphabet_[other]);
           });
  });
}

bool Inequalities::is_product_of_adjoints(const Word& word) {
  return word.letters.size() == 2 && !are_like_numbers(word.letters) &&
         facts_.are_adjoint(alphabet_[word.letters[0]], alphabet_[word.letters[1]]);
}

// Parts that stand only by themselves, and with one weight, become one letter.
Polynomial Inequalities::with_equal_weights_merged(const Polynomial& polynomial) {
  const std::vector<int> factors = factors_in(polynomial);
  std::vector<std::pair<double, OperatorSum>> groups;
  Polynomial merged;
  for (const auto& [word, weight] : polynomial.terms()) {
    const bool is_alone = word.letters.size() == 1 && alphabet_[word.letters[0]].front() >= 0 &&
                          std::ranges::count(factors, word.letters[0]) == 0;
    if (!is_alone) {
      merged.add(word, weight);
      continue;
    }
    const OperatorSum& parts = alphabet_[word.letters[0]];
    const auto group = std::ranges::find_if(groups, [&](const auto& other) {
      return (Polynomial(other.first) - weight).is_zero() &&
             std::ranges::find_first_of(other.second, parts) == other.second.end();
    });
    if (group == groups.end()) {
      groups.emplace_back(weight, parts);
    } else {
      std::ranges::copy(parts, std::back_inserter(group->second));
      std::ranges::sort(group->second);
    }
  }
  for (const auto& [weight, sum] : groups) merged.add({{letter_for(sum)}}, weight);
  return merged;
}

bool Inequalities::has_self_adjoint_terms(const Polynomial& polynomial) {
  return std::ranges::all_of(polynomial.terms(), [&](const auto& term) {
    return are_like_numbers(term.first.letters) || is_product_of_adjoints(term.first);
  });
}

bool Inequalities::is_self_adjoint(const Polynomial& polynomial) {
  return std::ranges::all_of(cases_of(polynomial), [&](const Polynomial& one) {
    Polynomial products;
    for (const auto& [word, coefficient] : one.terms()) {
      if (word.letters.size() > 1) products.add(word, coefficient);
    }
    return has_self_adjoint_terms(products) &&
           (has_self_adjoint_terms(one - products) ||
            has_self_adjoint_terms(with_equal_weights_merged(one - products)));
  });
}

std::optional<Inequalities::Grounds> Inequalities::show_nonnegative(const Polynomial& polynomial) {
  Grounds grounds;
  for (const Polynomial& one : cases_of(polynomial)) {
    const Polynomial plain = without_adjoint_pairs(one, grounds);
    if (!show_in_sums(plain, grounds) && !show_with_explicit_part(plain, grounds)) {
      return std::nullopt;
    }
  }
  return grounds;
}

// S T >= 0 if T is the adjoint of S; and both have the energy of (S + T)/2.
Polynomial Inequalities::without_adjoint_pairs(const Polynomial& polynomial, Grounds& grounds) {
  Polynomial rest;
  for (const auto& [word, coefficient] : polynomial.terms()) {
    if (coefficient < 0 || !is_product_of_adjoints(word)) rest.add(word, coefficient);
  }
  if (!factors_in(rest).empty() || facts_.implicit_parts().size() != 2) return rest;
  const OperatorSum parts = facts_.implicit_parts();
  const Word pair{{letter_for({parts[0]}), letter_for({parts[1]})}};
  if (!is_product_of_adjoints(pair)) return rest;
  grounds.push_back(fmt::format("A[{}] and A[{}] are adjoint to each other", parts[0], parts[1]));
  const Polynomial mean = 0.5 * Polynomial::letter(letter_for(parts));
  return rest.with(pair.letters[0], mean).with(pair.letters[1], mean);
}

// A[0] is A - R. So it is bounded by R through energy equivalence, or by the bounds of A, or by the
// mean of the two.
bool Inequalities::show_with_explicit_part(const Polynomial& polynomial, Grounds& grounds) {
  const OperatorSum parts = facts_.implicit_parts();
  const int letter = letter_for({0});
  const double weight = polynomial.coefficient({{letter}});
  if (weight == 0 || parts.empty() || std::ranges::count(factors_in(polynomial), letter) > 0) {
    return false;
  }
  const Polynomial r = sum_of_letters(parts);
  const Polynomial by_whole = Polynomial::letter(letter_for(facts_.whole())) - r;
  if (show_in_sums(polynomial.with(letter, by_whole), grounds)) return true;

  const std::optional<Equivalence>& bounds = facts_.equivalence();
  if (!bounds || !facts_.form(parts).is_nonnegative()) return false;
  const double gamma = weight < 0 ? bounds->gamma2 : bounds->gamma1;
  const double slack = steps_.is_limit ? 0 : equivalence_slack * (1 + std::abs(gamma));
  const double trimmed = gamma + std::copysign(slack, weight);
  const Polynomial by_parts = (trimmed - 1) * r;
  if (!show_in_sums(polynomial.with(letter, by_parts), grounds) &&
      !show_in_sums(polynomial.with(letter, 0.5 * (by_parts + by_whole)), grounds)) {
    return false;
  }
  grounds.push_back(fmt::format("A {} {:.6g} R, where R is the sum of the implicit parts",
                                weight < 0 ? "<=" : ">=", gamma));
  return true;
}

bool Inequalities::show_in_sums(const Polynomial& polynomial, Grounds& grounds) {
  const Polynomial merged = with_equal_weights_merged(polynomial);
  return show_directly(merged, grounds) ||
         (!(merged - polynomial).is_zero() && show_directly(polynomial, grounds));
}

bool Inequalities::show_directly(const Polynomial& polynomial, Grounds& grounds) {
  const std::vector<int> factors = factors_in(polynomial);
  if (!are_like_numbers(factors)) return false;
  Grounds used;
  std::vector<std::string> names;
  std::map<int, Interval> box;
  const bool stretches = premises_.is_homogeneous();
  for (const int letter : polynomial.letters()) {
    const OperatorSum& sum = alphabet_[letter];
    const FormFacts& form = facts_.form(sum);
    // What holds down to 0 holds for all shorter steps too.
    Interval range{sum.front() == mass_operator ? form.low : std::min(0.0, form.low), form.high};
    if (stretches && sum.front() != mass_operator) {
      range = {steps_.stretched(range.low), steps_.stretched(std::max(0.0, range.high))};
    }
    box[letter] = range;
    used.push_back(fmt::format("{:.6g} <= {} <= {:.6g}", range.low, facts_.name(sum), form.high));
    if (std::ranges::count(factors, letter) > 0) names.push_back(facts_.name(sum));
  }
  if (!is_nonnegative_on(polynomial, box)) return false;
  if (names.size() > 1) {
    grounds.push_back(fmt::format("{} are self-adjoint, and commute", fmt::join(names, ", ")));
  }
  std::ranges::copy(used, std::back_inserter(grounds));
  return true;
}

std::string Inequalities::text_of(const Polynomial& polynomial) const {
  constexpr std::size_t most_terms = 5;
  const auto terms = polynomial.at_step(steps_.dt).terms_by_degree();
  std::string text;
  for (std::size_t index = 0; index < std::min(terms.size(), most_terms); ++index) {
    const auto& [word, weight] = terms[index];
    if (index > 0) text += weight < 0 ? " - " : " + ";
    text += fmt::format("{:.4g}", index > 0 ? std::abs(weight) : weight);
    for (const int letter : word.letters) {
      const std::string name = facts_.name(alphabet_[letter]);
      text += name.find('+') == std::string::npos ? " " + name : fmt::format(" ({})", name);
    }
  }
  if (terms.size() > most_terms) text += " + ...";
  return terms.empty() ? "0" : text;
}

}  // namespace pdec::check
