#include "compiler/check/proof/step_powers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "compiler/check/step/dense.h"
#include "compiler/check/step/stepping.h"
#include "compiler/check/witness/disturbance.h"
#include "runtime/failure.h"

namespace pdec::check {
namespace {

constexpr std::int64_t most_values = 400;

// Powers that die in the end, but first grow more than this, are no comfort.
constexpr double highest_bound = 20;

// Column by column, from the unit vectors. An idle value's column is zero. Every rank gets all of
// it.
std::vector<double> matrix_of_step(Operators& whole, std::int64_t size) {
  const Subject& subject = whole.subject();
  const std::int64_t unknowns = subject.unknown_count();
  const std::vector<double> is_idle = whole.idle_values();
  Disturbance disturbance(subject);
  std::vector<double> entries(size * size);
  for (std::int64_t column = 0; column < size; ++column) {
    if (is_idle[column % unknowns] != 0) continue;
    disturbance.begin(unit_state(column % unknowns, subject, static_cast<int>(column / unknowns)),
                      0, Disturbance::Clock::Stopped);
    const double length = std::exp(disturbance.advance(subject.program.solve.alternates ? 2 : 1));
    for (int layer = 0; layer < subject.layer_count(); ++layer) {
      std::ranges::transform(gathered(disturbance.error(), subject, layer),
                             &entries[column * size + layer * unknowns],
                             [&](double value) { return length * value; });
    }
  }
  return entries;
}

}  // namespace

Finding by_powers_of_the_step(Operators& whole, double natural_step) {
  const Subject& subject = whole.subject();
  Proof proof("the powers of the step's matrix",
              subject.is_steady() ? "the iteration converges" : "errors stay bounded",
              Argument::Energy);
  const std::int64_t size = subject.unknown_count() * subject.layer_count();
  const bool is_one_matrix = subject.is_linear() && !whole.varies_in_time() &&
                             read_step(subject, subject.methods.solve.step);
  if (!proof.presume("all steps have one small matrix", is_one_matrix && size <= most_values))
    return proof.conclude();
  try {
    const Powers powers =
        powers_of(matrix_of_step(whole, size), static_cast<int>(size), highest_bound);
    proof.require(
        fmt::format(
            "the powers 1, 2, 4, ... of this {0} by {0} matrix have norms of at most {1:.3g}{2}",
            size, powers.largest_norm, powers.do_vanish ? ", and vanish" : ""),
        powers.largest_norm <= highest_bound && (powers.do_vanish || !subject.is_steady()));
    proof.presume("rounding hides no growth",
                  powers.do_vanish || subject.dt() >= natural_step / 50);
  } catch (const runtime::Failure&) {
    proof.presume("the step can be taken", false);
  }
  return proof.conclude();
}

}  // namespace pdec::check
