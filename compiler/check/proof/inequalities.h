// Inequalities between polynomials in the operators, in the inner product of the facts.
//
// Self-adjoint operators that commute are numbers between the bounds of their spectra. Any other
// may stand only by itself, where the bounds of its energy serve, or in a product with its adjoint.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/check/proof/bernstein.h"
#include "compiler/check/proof/theorems.h"

namespace pdec::check {

class Inequalities {
 public:
  Inequalities(const Premises& premises, Alphabet alphabet, Steps steps);

  bool is_self_adjoint(const Polynomial& polynomial);

  // The facts that a result rests on, in the report's words.
  using Grounds = std::vector<std::string>;
  // Of its symmetric part. Nothing if it is not shown.
  std::optional<Grounds> show_nonnegative(const Polynomial& polynomial);

  std::string text_of(const Polynomial& polynomial) const;

 private:
  std::vector<Polynomial> cases_of(const Polynomial& polynomial) const;
  int letter_for(const OperatorSum& sum);
  Polynomial sum_of_letters(const OperatorSum& parts);
  bool are_like_numbers(const std::vector<int>& letters);
  bool is_product_of_adjoints(const Word& word);
  bool has_self_adjoint_terms(const Polynomial& polynomial);

  bool show_with_explicit_part(const Polynomial& polynomial, Grounds& grounds);
  bool show_in_sums(const Polynomial& polynomial, Grounds& grounds);
  bool show_directly(const Polynomial& polynomial, Grounds& grounds);
  Polynomial without_adjoint_pairs(const Polynomial& polynomial, Grounds& grounds);
  Polynomial with_equal_weights_merged(const Polynomial& polynomial);

  const Premises& premises_;
  Facts& facts_;
  Alphabet alphabet_;
  Steps steps_;
};

}  // namespace pdec::check
