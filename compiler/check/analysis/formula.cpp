#include "compiler/check/analysis/formula.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "compiler/check/step/canonical_form.h"
#include "compiler/check/step/open_stages.h"

namespace pdec::check {
namespace {

// "z1*z2/4", "0.3*z1"
std::string term_text(const Word& word, double size) {
  std::vector<std::string> factors;
  for (auto letter = word.letters.begin(); letter != word.letters.end();) {
    const auto power = std::ranges::count(word.letters, *letter);
    factors.push_back(fmt::format("z{}{}", *letter, power == 1 ? "" : fmt::format("^{}", power)));
    letter += power;
  }
  const double divisor = std::round(1 / size);
  const bool is_unit_fraction = !factors.empty() && std::abs(size * divisor - 1) < 1e-13;
  if (!is_unit_fraction) factors.insert(factors.begin(), fmt::format("{:.12g}", size));
  return fmt::format("{}{}", fmt::join(factors, "*"),
                     is_unit_fraction && divisor > 1 ? fmt::format("/{}", divisor) : "");
}

std::string sum_text(const std::vector<std::string>& terms) {
  std::string text;
  for (const std::string& term : terms) {
    const bool is_subtracted = !text.empty() && term.starts_with('-');
    if (!text.empty()) text += is_subtracted ? " - " : " + ";
    text += term.substr(is_subtracted ? 1 : 0);
  }
  return text;
}

std::string text_of(const Polynomial& polynomial) {
  const auto terms = polynomial.terms_by_degree();
  std::vector<std::string> texts;
  texts.reserve(terms.size());
  for (const auto& [word, coefficient] : terms) {
    texts.push_back(
        fmt::format("{}{}", coefficient < 0 ? "-" : "", term_text(word, std::abs(coefficient))));
  }
  return texts.empty() ? "0" : sum_text(texts);
}

std::string bracketed(const std::string& text) {
  return text.find_first_of(" /-") == std::string::npos ? text : fmt::format("({})", text);
}

// What a stage's equation applies to each stage, scaled so that its own term begins with 1.
std::map<int, Polynomial> row_of(const NumericStep& step, int stage) {
  std::map<int, Polynomial> row;
  for (const auto& [op, when, operand, weight] : step.equations[stage]) {
    row[operand] = row[operand] + (op < 0 ? weight : -weight * Polynomial::letter(op));
  }
  const double scale = row[stage].is_zero() ? 1 : 1 / row[stage].terms().begin()->second;
  for (auto& [operand, applied] : row) applied = (operand == stage ? scale : -scale) * applied;
  return row;
}

std::string product_text(const Polynomial& applied, const std::string& value) {
  std::string factor = text_of(applied);
  if (value == "1") return factor;
  if (factor == "1") return value;
  return fmt::format("{}*{}", applied.terms().size() == 1 ? factor : bracketed(factor),
                     bracketed(value));
}

// Stage by stage, for a mode that has 1 in one of the given layers and 0 in the other.
std::string nested(const NumericStep& step, int layer) {
  constexpr std::size_t longest = 100'000;
  std::vector<std::string> values(step.equations.size());
  values[layer].push_back('1');
  OpenStages<Polynomial> open;  // an inner stage is a formula, and so needs no division
  for (int stage = given_stages; stage <= step.next; ++stage) {
    std::map<int, Polynomial> row = row_of(step, stage);
    std::vector<std::string> terms;
    for (const auto& [operand, applied] : row) {
      if (operand == stage) continue;
      open.take(stage, operand, applied, row[stage]);
      if (!values[operand].empty() && !applied.is_zero())
        terms.push_back(product_text(applied, values[operand]));
    }
    values[stage] = sum_text(terms);
    if (values[stage].size() > longest) return "(too long to write)";
    const std::string own = text_of(row[stage].in_numbers());
    if (!terms.empty() && own != "1")
      values[stage] = fmt::format("{}/{}", bracketed(values[stage]), bracketed(own));
  }
  return values[step.next].empty() ? "0" : values[step.next];
}

// In z, where the form has it in the letters of A.
Polynomial in_z(const Polynomial& polynomial, const Alphabet& alphabet) {
  Polynomial result;
  const Polynomial numeric = polynomial.at_step(1);
  for (const auto& [word, coefficient] : numeric.terms()) {
    Polynomial product = coefficient;
    for (const int letter : word.letters) {
      const int op = alphabet[letter].front();
      if (op >= 0) product = -1 * product * Polynomial::letter(op);
    }
    result = std::move(result) + product;
  }
  return result.in_numbers();
}

// "1 + N/(the stages' matrices)", if N is short.
std::optional<std::string> over_the_factors(const LinearStep& step) {
  constexpr std::size_t most_terms = 12;
  const auto form = eliminate_stages(step, separate_letters(step),
                                     [](const auto& /*a*/, const auto& /*b*/) { return true; });
  if (!form) return std::nullopt;
  const Polynomial change = in_z(form->of_u - form->of_next, form->alphabet);
  if (change.terms().size() > most_terms) return std::nullopt;
  const NumericStep numeric = at_step(step, 1);
  Polynomial product = 1;
  std::vector<std::string> factors;
  for (int stage = given_stages; stage <= step.next; ++stage) {
    const Polynomial own = row_of(numeric, stage)[stage];
    if (own.letters().empty()) continue;
    product = (product * own).in_numbers();
    factors.push_back(bracketed(text_of(own)));
  }
  if (!(product - in_z(form->of_next, form->alphabet)).is_zero()) return std::nullopt;
  if (factors.empty()) return text_of(1 + change);
  const std::string divisor = fmt::format("{}", fmt::join(factors, "*"));
  return fmt::format("1 + {}/{}", bracketed(text_of(change)),
                     factors.size() == 1 ? divisor : bracketed(divisor));
}

}  // namespace

std::string amplification_formula(const LinearStep& step) {
  const NumericStep numeric = at_step(step, 1);
  if (step.has_prev()) {
    return fmt::format("g^2 = {}*g + {}", bracketed(nested(numeric, current_layer)),
                       bracketed(nested(numeric, other_layer)));
  }
  const std::optional<std::string> plain = over_the_factors(step);
  return plain ? *plain : nested(numeric, current_layer);
}

}  // namespace pdec::check
