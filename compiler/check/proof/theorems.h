// The theorems that prove a step stable. docs/checks.md states them, with their sources.
#pragma once

#include <vector>

#include "compiler/check/finding.h"
#include "compiler/check/grid/facts.h"
#include "compiler/check/step/canonical_form.h"

namespace pdec::check {

// The repeated step of a linear problem, as it acts on errors.
class Premises {
 public:
  // There are two `turns` if the parts alternate.
  Premises(Facts& facts, const std::vector<LinearStep>& turns);

  Facts& facts() const { return *facts_; }
  const Subject& subject() const { return facts_->subject(); }
  const std::vector<LinearStep>& turns() const { return turns_; }
  const LinearStep& cycle() const { return cycle_; }  // all turns, one after the other
  bool varies_in_time() const { return varies_in_time_; }
  bool is_homogeneous() const { return is_homogeneous_; }  // dt occurs only in dt*F

  // The ways to eliminate the stages: `forms()[way][turn]`. Parts that the step treats alike are
  // one
  // letter in the first way, and apart in the second. A way is left out if it needs parts to
  // commute that do not, and there is none if a step takes changing operators at several times.
  const std::vector<std::vector<CanonicalForm>>& forms() const { return forms_; }

 private:
  Facts* facts_;
  std::vector<LinearStep> turns_;
  LinearStep cycle_;
  bool is_homogeneous_;
  bool varies_in_time_ = false;
  std::vector<std::vector<CanonicalForm>> forms_;
};

// What is claimed: stability at one step size, or at all.
struct Steps {
  double dt = 0;
  bool is_every = false;
  bool is_limit = false;  // it is tried for `dt_max`, which must not lie past a bound at all

  // An operator's bound, as the claim needs it. If the step is homogeneous, a claim for every dt is
  // one for this dt and operators of any size, so each bound but 0 becomes infinite.
  double stretched(double bound) const { return is_every && bound != 0 ? bound * HUGE_VAL : bound; }
};

// Each gives `proved`, or `unknown` with the hypothesis that it missed. prover.cpp lists them.
using Theorem = Finding (*)(const Premises&, Steps);

Finding by_maximum_norm(const Premises& premises, Steps steps);
Finding by_energy(const Premises& premises, Steps steps);
Finding by_contractions(const Premises& premises, Steps steps);
Finding by_two_factors(const Premises& premises, Steps steps);
Finding by_numerical_range(const Premises& premises, Steps steps);
// The only one for `lines = explicit_implicit`; the others take all solves to be exact.
Finding by_approximate_lines(const Premises& premises, Steps steps);

// The same if every `distance`-th point were kept, whatever the program's solver keeps.
Finding by_approximate_lines(const Premises& premises, Steps steps, double distance);

// That non-negative values stay so.
Finding keeps_signs(const Premises& premises, Steps steps);

// Hypotheses that several theorems share. Each returns what `Proof::require` does.

// For a claim about every step: that a longer one is the same as larger operators. A theorem that
// uses `Steps::stretched` needs it.
bool presume_steps_scale(Proof& proof, const Premises& premises, Steps steps);

// Of a steady problem: that all errors die if none grows.
bool require_unique_fixed_point(Proof& proof, const Premises& premises);

}  // namespace pdec::check
