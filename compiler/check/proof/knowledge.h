// What is known of a problem's operators, which the proofs for all its schemes share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/check/grid/facts.h"
#include "compiler/check/grid/modes.h"

namespace pdec::check {

struct Knowledge {
  // The `moments` are those at which a step evaluates an operator, in steps from its beginning.
  Knowledge(Operators& whole, const std::vector<double>& moments, Effort effort);

  // The facts in another inner product, in which A is self-adjoint. Null if none is needed or
  // found.
  Facts* symmetrized();

  std::optional<std::string> obstacle;  // why no theorem applies
  Facts facts;
  std::optional<Modes> modes;

 private:
  std::optional<std::optional<Facts>> symmetrized_;  // empty until it is asked for
};

}  // namespace pdec::check
