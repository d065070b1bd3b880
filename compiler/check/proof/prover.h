// Tries the theorems on one scheme, where the problem is one of those that they speak of.
#pragma once

#include <optional>
#include <string>

#include "compiler/check/proof/knowledge.h"
#include "compiler/check/proof/theorems.h"
#include "compiler/check/step/stepping.h"

namespace pdec::check {

class Prover {
 public:
  Prover(Knowledge& knowledge, const Stepping& stepping);

  Finding stability(Steps steps);
  Finding signs(Steps steps);  // that non-negative values stay so

  // As `largest_passing_step` gives it.
  double largest_stable_step();

  // The fewest levels of `explicit_implicit` that are proved to suit the run's step.
  std::optional<int> least_levels();

 private:
  std::optional<std::string> obstacle_to(Steps steps) const;
  Finding by_inequalities(Steps steps);

  Knowledge& knowledge_;
  const Subject& subject_;
  const Stepping& stepping_;
  Premises premises_;
  std::optional<Premises> symmetrized_;
};

}  // namespace pdec::check
