#include "compiler/check/step/canonical_form.h"

#include <algorithm>
#include <set>

namespace pdec::check {
namespace {

constexpr std::size_t most_terms = 25'000;

// What is applied to each stage.
using Row = std::map<int, Polynomial>;

Row row_of(const std::vector<TermOf<Polynomial>>& equation, const Alphabet& alphabet) {
  Row row;
  for (const auto& [op, when, stage, weight] : equation) {
    if (op == identity) row[stage] = row[stage] + weight;
    for (int letter = 0; letter < std::ssize(alphabet); ++letter) {
      if (alphabet[letter].front() != op) continue;
      row[stage] = row[stage] + weight * Polynomial::letter(letter);
    }
  }
  return row;
}

bool are_treated_alike(const LinearStep& step, int first, int second) {
  if (first < 0 || second < 0) return false;
  return std::ranges::all_of(step.equations, [&](const auto& equation) {
    Row differences;
    for (const auto& [op, when, stage, weight] : equation) {
      if (op == first) differences[stage] = differences[stage] + weight;
      if (op == second) differences[stage] = differences[stage] - weight;
    }
    return std::ranges::all_of(differences,
                               [](const auto& entry) { return entry.second.is_zero(); });
  });
}

class Elimination {
 public:
  Elimination(Row row, std::function<bool(int, int)> commute)
      : row_(std::move(row)), commute_(std::move(commute)) {}

  // With c*Y here and own*Y + rest = 0 there, own*c*Y is -c*rest if the two commute.
  bool eliminate(int stage, Row definition) {
    const Polynomial c = row_[stage];
    const Polynomial own = definition[stage];
    row_.erase(stage);
    definition.erase(stage);
    if (c.is_zero()) return true;
    if (own.is_zero()) return false;
    Polynomial factor = c;
    if (const std::optional<Polynomial> inverse = Polynomial(1).ratio_to(own)) {
      factor = c * *inverse;
    } else if (const std::optional<Polynomial> ratio = c.ratio_to(own)) {
      factor = *ratio;
    } else if (are_commuting(c, own)) {
      for (auto& [other, applied] : row_) applied = (own * applied).ordered(commute_);
    } else {
      return false;
    }
    for (const auto& [other, applied] : definition) {
      row_[other] = row_[other] - (factor * applied).ordered(commute_);
    }
    return std::ranges::all_of(
        row_, [](const auto& entry) { return entry.second.terms().size() <= most_terms; });
  }

  Polynomial applied_to(int stage) { return row_[stage]; }

 private:
  bool are_commuting(const Polynomial& a, const Polynomial& b) const {
    const std::vector<int> others = b.letters();
    return std::ranges::all_of(a.letters(), [&](int letter) {
      return std::ranges::all_of(others, [&](int other) { return commute_(letter, other); });
    });
  }

  Row row_;
  std::function<bool(int, int)> commute_;
};

}  // namespace

Alphabet separate_letters(const LinearStep& step) {
  std::set<OperatorSum> letters;
  for (const auto& equation : step.equations) {
    for (const TermOf<Polynomial>& term : equation) {
      if (term.op != identity) letters.insert({term.op});
    }
  }
  return {letters.begin(), letters.end()};
}

Alphabet merged_letters(const LinearStep& step) {
  Alphabet merged;
  for (const OperatorSum& single : separate_letters(step)) {
    const auto twin = std::ranges::find_if(merged, [&](const OperatorSum& sum) {
      return are_treated_alike(step, sum.front(), single.front());
    });
    if (twin == merged.end()) {
      merged.push_back(single);
    } else {
      twin->push_back(single.front());
    }
  }
  return merged;
}

std::optional<CanonicalForm> eliminate_stages(
    const LinearStep& step, const Alphabet& alphabet,
    const std::function<bool(const OperatorSum&, const OperatorSum&)>& commute) {
  Elimination elimination(row_of(step.equations[step.next], alphabet), [&](int a, int b) {
    return a == b || commute(alphabet[a], alphabet[b]);
  });
  for (int stage = step.next - 1; stage >= given_stages; --stage) {
    if (!elimination.eliminate(stage, row_of(step.equations[stage], alphabet))) return std::nullopt;
  }
  // An inner stage brings back the one that it is solved with. Only `next` may stay.
  for (int stage = given_stages; stage < step.next; ++stage) {
    if (!elimination.applied_to(stage).is_zero()) return std::nullopt;
  }
  const Polynomial of_next = elimination.applied_to(step.next);
  if (of_next.is_zero()) return std::nullopt;
  // The term with the fewest factors is made 1, so that the form is the same however it was
  // written.
  const auto& [word, coefficient] = *of_next.terms().begin();
  const Polynomial scale = 1 / coefficient * Polynomial::dt(-word.power);
  return CanonicalForm{alphabet, scale * of_next, 0 - scale * elimination.applied_to(current_layer),
                       0 - scale * elimination.applied_to(other_layer)};
}

}  // namespace pdec::check
