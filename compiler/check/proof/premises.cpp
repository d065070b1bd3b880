#include <algorithm>

#include "compiler/check/proof/theorems.h"

namespace pdec::check {
namespace {

// Nothing unless all turns have one, in the same letters.
std::vector<CanonicalForm> forms_of(const std::vector<LinearStep>& turns, const Alphabet& alphabet,
                                    Facts& facts) {
  std::vector<CanonicalForm> forms;
  for (const LinearStep& turn : turns) {
    std::optional<CanonicalForm> form = eliminate_stages(
        turn, alphabet, [&](const auto& a, const auto& b) { return facts.commute(a, b); });
    if (!form) return {};
    forms.push_back(std::move(*form));
  }
  return forms;
}

}  // namespace

Premises::Premises(Facts& facts, const std::vector<LinearStep>& turns) : facts_(&facts) {
  const OperatorKinds kinds{[&](int id) { return facts.is_zero(id); },
                            [&](int id) { return facts.operators().varies_in_time({id}); }};
  for (const LinearStep& turn : turns) turns_.push_back(for_errors(turn, kinds));
  cycle_ = for_errors(cycle_of(turns), kinds);
  is_homogeneous_ = check::is_homogeneous(cycle_, subject().system.time_order);

  const Alphabet separate = separate_letters(cycle_);
  std::vector<double> moments;
  for (const auto& equation : cycle_.equations) {
    for (const TermOf<Polynomial>& term : equation) {
      if (term.op != identity && kinds.varies_in_time(term.op)) moments.push_back(term.when);
    }
  }
  varies_in_time_ = !moments.empty();
  // A letter is one matrix, so it cannot stand for an operator at two times.
  if (varies_in_time_ && std::ranges::count(moments, moments.front()) < std::ssize(moments)) return;
  const Alphabet merged = merged_letters(cycle_);
  forms_.push_back(forms_of(turns_, merged, facts));
  if (merged != separate) forms_.push_back(forms_of(turns_, separate, facts));
  std::erase_if(forms_, [](const std::vector<CanonicalForm>& way) { return way.empty(); });
}

bool presume_steps_scale(Proof& proof, const Premises& premises, Steps steps) {
  return proof.presume("dt occurs only in dt*F", !steps.is_every || premises.is_homogeneous());
}

bool require_unique_fixed_point(Proof& proof, const Premises& premises) {
  Facts& facts = premises.facts();
  const auto solves_the_equation = [&](const std::vector<CanonicalForm>& way) {
    const CanonicalForm& form = way.front();
    Polynomial whole;
    OperatorSum parts;
    for (int letter = 0; letter < std::ssize(form.alphabet); ++letter) {
      whole = whole + Polynomial::letter(letter);
      std::ranges::copy(form.alphabet[letter], std::back_inserter(parts));
    }
    std::ranges::sort(parts);
    const std::optional<Polynomial> ratio = form.steady_operator().ratio_to(whole);
    return way.size() == 1 && parts == facts.whole() && ratio && !ratio->is_zero();
  };
  proof.presume("an error that a step leaves as it is solves A u = 0",
                std::ranges::any_of(premises.forms(), solves_the_equation));
  if (facts.is_nonsingular_m_matrix(facts.whole()))
    return proof.require("A is an M-matrix that is not singular", true);
  return proof.require("A is positive definite", facts.is_positive_definite(facts.whole()));
}

}  // namespace pdec::check
