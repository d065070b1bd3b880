// Decides what is stored of each stage.
//
// A stage with a base is solved for its change from that base, which makes most of its right-hand
// side cancel: Douglas's scheme becomes one stencil and k solves. A formula may be stored whole,
// stored as a change, or substituted where it is used. The choices that read the fewest values win.
#pragma once

#include <string>
#include <vector>

#include "compiler/discretize/system.h"
#include "compiler/scheme/step.h"

namespace pdec {

// Computes one stored value: `matrix` applied to it equals `right_side`.
//
// Here Stage i is the result of operation i. An Apply is of one operator to one such value, without
// the operator's sources and boundary data; those are a Source.
struct Operation {
  std::string name;
  StageId stage;
  LinearForm matrix;  // none for a formula
  LinearForm right_side;
};

// The first ones stand for the step's given stages, and the last gives `next`.
std::vector<Operation> choose_increments(const System& system, const Step& step);

// A side of an operation, with A[j] for a part's weights and b[j] for its source. `names` must have
// the operations as its stages.
std::string operation_text(const LinearForm& side, const Names& names);

}  // namespace pdec
