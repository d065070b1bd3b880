#include "compiler/check/proof/bernstein.h"

#include <algorithm>
#include <cmath>

namespace pdec::check {
namespace {

constexpr double rounding = 1e-12;
constexpr double most_work = 3e6;  // in coefficients that are transformed

// The coefficients of a polynomial in variables that each run over [0, infinity).
class Patch {
 public:
  explicit Patch(std::vector<int> degrees) : degrees_(std::move(degrees)) {
    std::size_t size = 1;
    for (const int degree : degrees_) {
      strides_.push_back(size);
      size *= degree + 1;
    }
    coefficients_.resize(size);
  }

  std::size_t size() const { return coefficients_.size(); }
  int variable_count() const { return static_cast<int>(degrees_.size()); }

  void add(const std::vector<int>& powers, double coefficient) {
    std::size_t index = 0;
    for (int variable = 0; variable < variable_count(); ++variable) {
      index += powers[variable] * strides_[variable];
    }
    coefficients_[index] += coefficient;
  }

  // x becomes x + by.
  void shift(int variable, double by) {
    const std::size_t stride = strides_[variable];
    const int degree = degrees_[variable];
    for (std::size_t first = 0; first < size(); ++first) {
      if (power_at(first, variable) != 0) continue;
      for (int done = 0; done < degree; ++done) {
        for (int power = degree - 1; power >= done; --power) {
          coefficients_[first + power * stride] += by * coefficients_[first + (power + 1) * stride];
        }
      }
    }
  }

  // x becomes 1/x.
  void invert(int variable) {
    for (std::size_t index = 0; index < size(); ++index) {
      const int distance = degrees_[variable] - 2 * power_at(index, variable);
      if (distance <= 0) continue;
      std::swap(coefficients_[index], coefficients_[index + distance * strides_[variable]]);
    }
  }

  // What was [0, end] becomes all of the variable's range.
  void keep_below(int variable, double end) {
    invert(variable);
    shift(variable, 1 / end);
    invert(variable);
  }

  // Scales the variable so that its lowest and highest powers weigh the same at 1, where it is cut.
  void balance(int variable) {
    std::map<int, double> sizes;
    for (std::size_t index = 0; index < size(); ++index) {
      if (coefficients_[index] != 0)
        sizes[power_at(index, variable)] += std::abs(coefficients_[index]);
    }
    if (sizes.size() < 2) return;
    const auto [lowest, lowest_size] = *sizes.begin();
    const auto [highest, highest_size] = *sizes.rbegin();
    const double factor = std::pow(lowest_size / highest_size, 1.0 / (highest - lowest));
    for (std::size_t index = 0; index < size(); ++index) {
      coefficients_[index] *= std::pow(factor, power_at(index, variable) - lowest) / lowest_size;
    }
  }

  void allow_for_rounding() {
    for (double& coefficient : coefficients_) coefficient += rounding * std::abs(coefficient);
  }

  enum class Sign { Nonnegative, Failed, Undecided };

  // At a corner, a coefficient is the polynomial's value or its limit.
  Sign sign() const {
    Sign found = Sign::Nonnegative;
    for (std::size_t index = 0; index < size(); ++index) {
      if (!std::isfinite(coefficients_[index])) return Sign::Failed;
      if (coefficients_[index] >= 0) continue;
      if (inner_variables(index).empty()) return Sign::Failed;
      found = Sign::Undecided;
    }
    return found;
  }

  // One in which the first negative coefficient is at neither end. Such variables take turns.
  int variable_to_cut(int depth) const {
    const auto negative = std::ranges::find_if(coefficients_, [](double c) { return c < 0; });
    const std::vector<int> inner = inner_variables(negative - coefficients_.begin());
    return inner[depth % inner.size()];
  }

 private:
  int power_at(std::size_t index, int variable) const {
    return static_cast<int>(index / strides_[variable] % (degrees_[variable] + 1));
  }

  std::vector<int> inner_variables(std::size_t index) const {
    std::vector<int> inner;
    for (int variable = 0; variable < variable_count(); ++variable) {
      if (power_at(index, variable) % degrees_[variable] != 0) inner.push_back(variable);
    }
    return inner;
  }

  std::vector<int> degrees_;
  std::vector<std::size_t> strides_;
  std::vector<double> coefficients_;
};

bool is_nonnegative(Patch patch, int depth, double& work) {
  constexpr int deepest = 100;
  const Patch::Sign sign = patch.sign();
  if (sign != Patch::Sign::Undecided) return sign == Patch::Sign::Nonnegative;
  work += static_cast<double>(patch.size()) + 1000;
  if (depth == deepest || work > most_work) return false;
  const int variable = patch.variable_to_cut(depth);
  patch.balance(variable);
  Patch upper = patch;
  upper.shift(variable, 1);
  patch.keep_below(variable, 1);
  return is_nonnegative(std::move(upper), depth + 1, work) &&
         is_nonnegative(std::move(patch), depth + 1, work);
}

std::vector<int> powers_in(const Word& word, const std::vector<int>& letters) {
  std::vector<int> powers;
  powers.reserve(letters.size());
  for (const int letter : letters) {
    powers.push_back(static_cast<int>(std::ranges::count(word.letters, letter)));
  }
  return powers;
}

}  // namespace

bool is_nonnegative_on(const Polynomial& polynomial, const std::map<int, Interval>& box) {
  Polynomial rest = polynomial;
  for (const int letter : polynomial.letters()) {
    const auto [low, high] = box.at(letter);
    if (!std::isfinite(low) || !(low <= high)) return false;
    if (low == high) rest = rest.with(letter, low);
  }
  rest = rest.in_numbers();
  const std::vector<int> letters = rest.letters();
  std::vector<int> degrees(letters.size());
  for (const auto& [word, coefficient] : rest.terms()) {
    std::ranges::transform(degrees, powers_in(word, letters), degrees.begin(), std::ranges::max);
  }
  double size = 1;
  for (const int degree : degrees) size *= degree + 1;
  if (size > most_work) return false;

  Patch patch(degrees);
  for (const auto& [word, coefficient] : rest.terms()) {
    patch.add(powers_in(word, letters), coefficient);
  }
  patch.allow_for_rounding();
  for (int variable = 0; variable < patch.variable_count(); ++variable) {
    const auto [low, high] = box.at(letters[variable]);
    patch.shift(variable, low);
    patch.keep_below(variable, high - low);
  }
  double work = 0;
  return is_nonnegative(std::move(patch), 0, work);
}

}  // namespace pdec::check
