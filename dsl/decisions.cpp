#include "dsl/decisions.h"

#include <algorithm>

namespace pdec {

void Decider::rely_on(Expr value, const Span& span, std::string_view what) const {
  note({value, span, std::string(what)});
}

std::optional<bool> Decider::test(Expr condition, const Span& span, std::string_view what) const {
  const std::optional<double> value = evaluate(condition, *known_);
  if (!value) return std::nullopt;
  note({is_true(condition), span, std::string(what), true});
  return *value != 0;
}

// A sum whose counter decides anything is written out, and its terms are then noted one by one.
void Decider::note(Decision decision) const {
  const Expr value = decision.value;
  const bool may_change = contains(value, Op::Parameter) || contains(value, Op::TimeStep) ||
                          contains(value, Op::Lookup);
  if (!may_change || value->free_counters != 0) return;
  if (std::ranges::count(*made_, value, &Decision::value) > 0) return;
  made_->push_back(std::move(decision));
}

bool stand(const Decisions& decisions, const KnownValues& before, const KnownValues& now) {
  return std::ranges::all_of(decisions, [&](const Decision& decision) {
    return evaluate(decision.value, before) == evaluate(decision.value, now);
  });
}

}  // namespace pdec
