// Goes with a walk through a step's stages in their order, where an inner stage holds the unknown
// of a later one. Until that is reached, the inner stage is a known part, which the walk keeps as
// its value, plus a share of the later stage, which is kept here.
#pragma once

#include <map>

namespace pdec::check {

// `Value` is a number, a matrix or a series of them.
template <typename Value>
class OpenStages {
 public:
  // A stage's equation is  own*stage = the sum of applied*operand.  This takes one of those terms,
  // and moves to `own` what comes back to the stage through it.
  void take(int stage, int operand, const Value& applied, Value& own) {
    if (operand > stage) return add(stage, {operand, applied});
    const auto open = shares_.find(operand);
    if (open == shares_.end()) return;
    const Value through = applied * open->second.factor;
    if (open->second.of_stage == stage) {
      own = own - through;
    } else {
      add(stage, {open->second.of_stage, through});
    }
  }

  // After the stage's last term, unless `own` is 1.
  void divide(int stage, const Value& own) {
    const auto open = shares_.find(stage);
    if (open != shares_.end()) open->second.factor = solved(own, open->second.factor);
  }

 private:
  struct Share {
    int of_stage;
    Value factor;
  };

  void add(int stage, const Share& share) {
    const auto [entry, is_new] = shares_.emplace(stage, share);
    if (!is_new) entry->second.factor = entry->second.factor + share.factor;
  }

  std::map<int, Share> shares_;
};

}  // namespace pdec::check
