// One step of the chosen scheme: its loops unrolled, and the unknown of each stage found.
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
  // Zero at the solution. Its atoms are stages, and parts of F applied to sums of stages.
  LinearForm equation;
  // The one known value at which the stage also evaluates its implicit operator, if there is one.
  std::optional<Expr> base;
  Span span;
  Expr left;  // the two sides as written
  Expr right;
};

struct Step {
  std::string scheme;
  Span span;                                             // of the scheme's name in `solve`
  std::vector<std::pair<std::string, Expr>> parameters;  // of that scheme
  std::vector<Stage> stages;                             // stage 0 is u, and has no equation
  StageId next;

  std::vector<std::string> stage_names() const;
};

inline Expr stage_value(StageId stage) { return leaf(Op::Stage, stage); }

Step instantiate_scheme(const Program& program, int part_count);

std::string step_text(const Step& step, Names names);

}  // namespace pdec
