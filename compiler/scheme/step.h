// A scheme as it applies to one problem: its loops unrolled, and the unknown of each stage found.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "dsl/linear_form.h"
#include "dsl/program.h"

namespace pdec {

struct Stage {
  std::string name;
  // Zero at the solution. Its atoms are stages, and operators applied to sums of stages.
  LinearForm equation;
  // The language's base, from which an iteration starts and an approximate solve takes its change.
  Expr base;
  // A known value from which the stage differs little, and at which its implicit operator cancels.
  std::optional<Expr> origin;
  Span span;
  Expr left;  // the two sides as written
  Expr right;
  // Of an operator's argument that applies an operator to a later stage's unknown: that stage. The
  // two equations are solved as one system.
  std::optional<StageId> solved_with;
};

// The first two stages of a step are given, and have no equation.
constexpr StageId current_layer{0};  // u
constexpr StageId other_layer{1};    // prev, or in a first step the velocity
constexpr int given_stages = 2;

struct Step {
  std::vector<Stage> stages;
  StageId next;
  Expr length;  // in time

  std::vector<std::string> stage_names() const;
  // The stages that are solved with this one, in their order. Most have none.
  std::vector<StageId> inner_stages(StageId stage) const;
  // Whether a stage's matrix is the operators' alone, with no multiple of the identity.
  bool inverts_operator() const;
};

// What `solve` or `start` names.
struct Method {
  std::string name;
  Span span;
  std::vector<std::pair<std::string, Expr>> parameters;
  Step step;
  std::optional<Step> first;
  bool has_other_layer = false;
};

struct Methods {
  Method solve;
  std::optional<Method> start;
  Decisions decisions;
};

inline Expr stage_value(StageId stage) { return leaf(Op::Stage, stage); }

// Whether the stage occurs anywhere in `e`.
bool holds(Expr e, Expr stage);

// With F[k] in the place of F[1], and so on.
Step with_parts_reversed(Step step, int part_count);

std::string method_text(const Method& method, const Names& names);

}  // namespace pdec
