// Where the values of parameters shape the code. All others are left to the run.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dsl/evaluate.h"
#include "dsl/source.h"

namespace pdec {

// Compiled code serves all parameters for which each of its decisions keeps its value.
struct Decision {
  Expr value;
  Span span;
  std::string what;      // "the end of a range"
  bool is_test = false;  // it is true or false, and so leaves its parameters some room
};

using Decisions = std::vector<Decision>;

// A pass reads parameters only through this, which notes what came to depend on them.
class Decider {
 public:
  Decider(const KnownValues& known, Decisions& made) : known_(&known), made_(&made) {}

  // For errors and for what is noted afterwards.
  const KnownValues& known() const { return *known_; }

  void rely_on(Expr value, const Span& span, std::string_view what) const;
  // Nothing if the condition depends on more than the known values.
  std::optional<bool> test(Expr condition, const Span& span, std::string_view what) const;

 private:
  void note(Decision decision) const;

  const KnownValues* known_;
  Decisions* made_;
};

bool stand(const Decisions& decisions, const KnownValues& before, const KnownValues& now);

}  // namespace pdec
