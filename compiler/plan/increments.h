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

// An operation's place in an iteration that the runtime repeats. They come in this order.
enum class Looping {
  No,
  Start,  // the first iterate
  Residual,
  Solve,
  Next,
};

// Computes one stored value: `matrix` applied to it equals `right_side`.
//
// Here Stage i is the result of operation i. An Apply is of one operator's linear terms to one such
// value; its sources and boundary data are a Source, and the rest is Nonlinear.
struct Operation {
  std::string name;
  StageId stage;
  LinearForm matrix;  // none for a formula
  LinearForm right_side;
  Looping looping = Looping::No;
  // It is solved in one system with the next operation. Their matrices hold each other's results.
  bool is_joined_to_next = false;
};

// The first ones stand for the step's given stages, and the last gives `next`.
std::vector<Operation> choose_increments(const System& system, const Solve& solve,
                                         const Step& step);

}  // namespace pdec
