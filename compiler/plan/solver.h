// What a solver for an implicit stage is given, and what it answers.
#pragma once

#include <string>
#include <variant>

#include "compiler/discretize/closure.h"
#include "compiler/plan/kernel.h"

namespace pdec {

struct StageSystem {
  std::string name;   // of what is solved for
  std::string title;  // "the stage 'Y' of 'douglas'"
  Span span;
  bool needs_pivoting = false;  // the matrix may well be indefinite
  Stencil matrix;
  Expr right_side;  // a load
  ArrayId result;
};

struct Reason {
  std::string text;
};

struct SolverPlan {
  std::string description;
  Kernel kernel;
};

template <typename Value>
using OrReason = std::variant<Value, Reason>;

}  // namespace pdec
