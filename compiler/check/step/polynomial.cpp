#include "compiler/check/step/polynomial.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "dsl/evaluate.h"

namespace pdec::check {
namespace {

std::optional<Polynomial> power_of(const Polynomial& base, const Polynomial& exponent) {
  constexpr double highest_power = 16;
  const double count = exponent.coefficient({});
  const bool is_whole = (exponent - std::round(count)).is_zero();
  const std::optional<Polynomial> factor = count < 0 ? Polynomial(1).ratio_to(base) : base;
  if (!is_whole || std::abs(count) > highest_power || !factor) return std::nullopt;
  Polynomial product = 1;
  for (long index = 0; index < std::lround(std::abs(count)); ++index) product = product * *factor;
  return product;
}

class PolynomialReader {
 public:
  std::optional<Polynomial> read(Expr e) {
    if (const auto known = done_.find(e); known != done_.end()) return known->second;
    return done_[e] = by_operation(e);
  }

 private:
  std::optional<Polynomial> by_operation(Expr e) {
    if (const std::optional<double> number = evaluate(e, {})) return Polynomial(*number);
    if (e.is(Op::TimeStep)) return Polynomial::dt();
    if (e->operands.empty() || e->operands.size() > 2) return std::nullopt;
    const std::optional<Polynomial> a = read(e->operands.front());
    const std::optional<Polynomial> b = e->operands.size() == 1 ? a : read(e->operands.back());
    if (!a || !b) return std::nullopt;
    switch (e->op) {
      case Op::Add: return *a + *b;
      case Op::Subtract: return *a - *b;
      case Op::Multiply: return *a * *b;
      case Op::Negate: return 0 - *a;
      case Op::Divide: {
        const std::optional<Polynomial> inverse = Polynomial(1).ratio_to(*b);
        return inverse ? std::optional(*a * *inverse) : std::nullopt;
      }
      case Op::Call: return e->function == Function::Pow ? power_of(*a, *b) : std::nullopt;
      default: return std::nullopt;
    }
  }

  ExprMap<std::optional<Polynomial>> done_;
};

}  // namespace

Polynomial::Polynomial(double number) { add({}, number); }

Polynomial Polynomial::letter(int id) {
  Polynomial single;
  single.add({{id}}, 1);
  return single;
}

Polynomial Polynomial::dt(int power) {
  Polynomial single;
  single.add({{}, power}, 1);
  return single;
}

std::optional<Polynomial> Polynomial::of(Expr e) { return PolynomialReader().read(e); }

double Polynomial::coefficient(const Word& word) const {
  const auto found = terms_.find(word);
  return found == terms_.end() ? 0 : found->second;
}

std::vector<std::pair<Word, double>> Polynomial::terms_by_degree() const {
  std::vector<std::pair<Word, double>> sorted(terms_.begin(), terms_.end());
  std::ranges::sort(sorted, {}, [](const auto& term) {
    return std::pair(term.first.letters.size(), term.first);
  });
  return sorted;
}

std::vector<int> Polynomial::letters() const {
  std::set<int> all;
  for (const auto& [word, coefficient] : terms_) {
    all.insert(word.letters.begin(), word.letters.end());
  }
  return {all.begin(), all.end()};
}

void Polynomial::add(const Word& word, double coefficient) {
  constexpr double rounding = 1e-13;
  double& sum = terms_[word];
  sum += coefficient;
  if (std::isfinite(sum) && std::abs(sum) <= rounding * std::abs(coefficient)) terms_.erase(word);
}

Polynomial Polynomial::at_step(double dt) const {
  Polynomial result;
  for (const auto& [word, coefficient] : terms_) {
    result.add({word.letters}, coefficient * std::pow(dt, word.power));
  }
  return result;
}

double Polynomial::value_at(double dt) const { return at_step(dt).coefficient({}); }

Polynomial Polynomial::with(int letter, const Polynomial& value) const {
  Polynomial result;
  for (const auto& [word, coefficient] : terms_) {
    Polynomial product = coefficient * dt(word.power);
    for (const int id : word.letters) {
      product = product * (id == letter ? value : Polynomial::letter(id));
    }
    result = std::move(result) + product;
  }
  return result;
}

Polynomial Polynomial::ordered(const std::function<bool(int, int)>& commute) const {
  Polynomial result;
  for (const auto& [original, coefficient] : terms_) {
    Word word = original;
    std::vector<int>& letters = word.letters;
    for (std::size_t end = 1; end < letters.size(); ++end) {
      for (std::size_t index = end; index > 0; --index) {
        if (letters[index - 1] <= letters[index]) break;
        if (!commute(letters[index - 1], letters[index])) break;
        std::swap(letters[index - 1], letters[index]);
      }
    }
    result.add(word, coefficient);
  }
  return result;
}

Polynomial Polynomial::in_numbers() const {
  return ordered([](int /*a*/, int /*b*/) { return true; });
}

std::optional<Polynomial> Polynomial::ratio_to(const Polynomial& other) const {
  if (other.is_zero()) return std::nullopt;
  if (is_zero()) return Polynomial();
  const auto& [word, coefficient] = *terms_.begin();
  const auto& [other_word, other_coefficient] = *other.terms_.begin();
  const Polynomial ratio = coefficient / other_coefficient * dt(word.power - other_word.power);
  return (*this - ratio * other).is_zero() ? std::optional(ratio) : std::nullopt;
}

Polynomial operator+(Polynomial a, const Polynomial& b) {
  for (const auto& [word, coefficient] : b.terms()) a.add(word, coefficient);
  return a;
}

Polynomial operator-(Polynomial a, const Polynomial& b) {
  for (const auto& [word, coefficient] : b.terms()) a.add(word, -coefficient);
  return a;
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  Polynomial product;
  for (const auto& [left, left_coefficient] : a.terms()) {
    for (const auto& [right, right_coefficient] : b.terms()) {
      Word word{left.letters, left.power + right.power};
      word.letters.insert(word.letters.end(), right.letters.begin(), right.letters.end());
      product.add(word, left_coefficient * right_coefficient);
    }
  }
  return product;
}

}  // namespace pdec::check
