// A step that is a rational function g of one operator A, which need not be self-adjoint. If
// |g| <= 1 on the numerical range of A, then no power of the step has a norm above 1 + sqrt(2)
// (Crouzeix and Palencia); and none above 1 if that holds on the half plane (von Neumann).
#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/proof/bernstein.h"
#include "compiler/check/proof/theorems.h"
#include "compiler/check/step/stage_matrices.h"

namespace pdec::check {
namespace {

// The letters of x and y^2.
constexpr int real_part = 0;
constexpr int imaginary_square = 1;

// |p(z)|^2 for z = x + i y, in x and y^2. Horner's rule gives p(z) as real + i y imaginary_over_y.
Polynomial squared_size(const Polynomial& p) {
  if (p.is_zero()) return 0;
  const Polynomial x = Polynomial::letter(real_part);
  const Polynomial y_squared = Polynomial::letter(imaginary_square);
  const auto degree = std::ssize(p.terms().rbegin()->first.letters);
  Polynomial real;
  Polynomial imaginary_over_y;
  for (auto power = degree; power >= 0; --power) {
    const Polynomial real_of_product = (real * x - imaginary_over_y * y_squared).in_numbers();
    imaginary_over_y = (real + imaginary_over_y * x).in_numbers();
    real = real_of_product + p.coefficient({std::vector<int>(power, 0)});
  }
  return (real * real + imaginary_over_y * imaginary_over_y * y_squared).in_numbers();
}

// Then no stage's matrix is singular in the right half plane.
bool has_no_poles(const std::vector<StageMatrices>& stages) {
  const auto is_positive = [](const Share& share) { return share.weight > 0; };
  return !stages.empty() && std::ranges::all_of(stages, [&](const StageMatrices& stage) {
    return stage.own.of_identity > 0 && std::ranges::all_of(stage.own.shares, is_positive);
  });
}

}  // namespace

Finding by_numerical_range(const Premises& premises, Steps steps) {
  Proof proof("the theorem on the numerical range",
              "errors stay within 2.42 times their first size in the L2 norm", Argument::Energy);
  Facts& facts = premises.facts();
  const auto& ways = premises.forms();
  proof.presume("the problem has a time", !premises.subject().is_steady());
  presume_steps_scale(proof, premises, steps);
  proof.presume("the coefficients are constant in time", !premises.varies_in_time());
  proof.presume("the step has two layers, and does not split",
                !ways.empty() && ways[0][0].alphabet.size() == 1 && ways[0][0].of_prev.is_zero());
  if (!proof.presume("implicit terms have positive weights",
                     has_no_poles(stage_matrices(premises.cycle(), steps.dt, facts.operators())))) {
    return proof.conclude();
  }
  const CanonicalForm& form = ways[0][0];
  const FormFacts& range = facts.form(form.alphabet[0]);
  const std::string name = facts.name(form.alphabet[0]);
  if (!proof.require(name + " >= 0", range.is_nonnegative())) return proof.conclude();

  const Polynomial margin =
      squared_size(form.of_next.at_step(steps.dt)) - squared_size(form.of_u.at_step(steps.dt));
  const std::map<int, Interval> box = {
      {real_part, {0, steps.stretched(range.high)}},
      {imaginary_square, {0, steps.stretched(range.skew * range.skew)}}};
  proof.require(fmt::format("the step's factor is at most 1 in size for 0 <= Re {0} <= {1:.6g} and "
                            "|Im {0}| <= {2:.6g}",
                            name, range.high, range.skew),
                is_nonnegative_on(margin, box));
  return proof.conclude();
}

}  // namespace pdec::check
