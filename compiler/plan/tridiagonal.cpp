#include "compiler/plan/tridiagonal.h"

#include <fmt/format.h>

#include <algorithm>

namespace pdec {
namespace {

// The code of a sweep grows with the cube of its fields, and through transposes it is repeated for
// each point of a tile.
constexpr int most_fields = 12;
constexpr int most_transposed_fields = 6;

// A cycle's spike decays along the line. Cut off, it never reaches the slow subnormal numbers.
Expr flushed(Expr value) { return choose(less(call(Function::Abs, value), 1e-100), 0, value); }

long count_large_loads(Expr e) {
  return std::ranges::count_if(find_all(e, Op::Load),
                               [](Expr load) { return load->axes.size() > 1; });
}

std::string method_name(const Band& band, std::string_view kind) {
  if (band.size() == 1) return fmt::format("{}tridiagonal", kind);
  return fmt::format("{0}block tridiagonal, {1} by {1},", kind, band.size());
}

}  // namespace

OrReason<SolverPlan> TridiagonalSolver::try_line(const StageSystem& stage) {
  const OrReason<AxisId> axis = sweeps_.line_axis(stage, 1);
  if (const auto* reason = std::get_if<Reason>(&axis)) return *reason;
  const AxisSet axes = sweeps_.system().all_axes();
  const bool is_transposed = axes.size() > 1 && std::get<AxisId>(axis) == axes.last();
  const int most = is_transposed ? most_transposed_fields : most_fields;
  if (stage.size() > most) return Reason{fmt::format("it couples more than {} fields", most)};
  const Band band = sweeps_.band_of(stage, std::get<AxisId>(axis));
  const Factors factors = factored_.get(band, [&] { return factor(band); });
  return sweeps_.is_cycle(band.axis) ? solve_cycle(stage, band, factors)
                                     : solve_line(stage, band, factors);
}

// With `down` at hand, the pivot scales the right-hand side beside the recurrence, which leaves one
// multiply-add on its path.
SmallMatrix TridiagonalSolver::eliminated(const Band& band, const Factors& factors,
                                          const SmallMatrix& side, const SmallMatrix& before) {
  if (factors.down) return multiply_add(*factors.down, before, times(factors.inverse_pivot, side));
  return times(factors.inverse_pivot, multiply_add(band.block(-1), before, side));
}

// Thomas's algorithm.
SolverPlan TridiagonalSolver::solve_line(const StageSystem& stage, const Band& band,
                                         const Factors& factors) {
  Leg forward = sweeps_.solve_leg("eliminate", stage, band, band.direction, factors.in_sweep);
  Leg back = sweeps_.solve_leg("substitute back", stage, band, opposite(band.direction));
  const Carried y = sweeps_.carried("y", band.size(), 1);
  const Carried x = sweeps_.carried("x", band.size(), 1);
  const Factors for_elimination = repeats_pivots(band) ? pivots_anew(band, forward) : factors;
  y.define(eliminated(band, for_elimination, SmallMatrix(stage.right_sides), y.previous()),
           forward);
  x.define(multiply_add(factors.up, x.previous(), y.current()), back);
  return sweeps_.solver_plan(stage, band, method_name(band, ""), {forward, back}, x.current());
}

// Where the matrix's own tables are as large as the grid, memory is what a step waits for, and an
// elimination across rows has the time to divide. The back substitution still reads the table, and
// so meets a pivot that has failed its test.
bool TridiagonalSolver::repeats_pivots(const Band& band) const {
  const AxisSet axes = sweeps_.system().all_axes();
  const auto is_whole = [&](Expr load) { return load->axes == axes; };
  return band.size() == 1 && band.when == When::Once && band.axis == slab_axis && axes.size() > 1 &&
         std::ranges::any_of(find_all(band.entry(-1), Op::Load), is_whole);
}

TridiagonalSolver::Factors TridiagonalSolver::pivots_anew(const Band& band, Leg& leg) {
  leg.label = "factor again and " + leg.label;
  return {.inverse_pivot = define_pivots(band, leg).first};
}

// Gaussian elimination of a cycle, which fills in only the last row and column.
SolverPlan TridiagonalSolver::solve_cycle(const StageSystem& stage, const Band& band,
                                          const Factors& factors) {
  Leg forward = sweeps_.solve_leg("eliminate", stage, band, band.direction, factors.in_sweep);
  Leg back = sweeps_.solve_leg("substitute back", stage, band, opposite(band.direction));
  const Expr is_last = sweeps_.is_end(band.axis, Side::Upper);
  const Carried y = sweeps_.carried("y", band.size(), 1);
  const Carried first = sweeps_.carried("first", band.size(), 1);
  const Carried z = sweeps_.carried("z", band.size(), 1);
  const Carried x = sweeps_.carried("x", band.size(), 1);

  const SmallMatrix open = eliminated(band, factors, SmallMatrix(stage.right_sides), y.previous());
  y.define(multiply_add(is_last * factors.up, first.previous(), open), forward);
  first.define(multiply_add(factors.weight, y.current(), first.previous()), forward);
  z.define(multiply_add(SmallMatrix::diagonal(band.size(), is_last), y.current(), z.previous()),
           back);
  x.define(multiply_add(factors.up, x.previous(),
                        multiply_add(factors.spike, z.previous(), y.current())),
           back);
  return sweeps_.solver_plan(stage, band, method_name(band, "cyclic "), {forward, back},
                             x.current());
}

// ---- Factorizations

TridiagonalSolver::Factors TridiagonalSolver::factor(const Band& band) {
  Leg leg = sweeps_.factor_leg(band, band.direction);
  Factors factors = sweeps_.is_cycle(band.axis) ? factor_cycle(band, leg) : factor_line(band, leg);
  factors.in_sweep = sweeps_.add_factorization(band, {leg});
  return factors;
}

// The pivot's inverse, and `up`.
std::pair<SmallMatrix, SmallMatrix> TridiagonalSolver::define_pivots(const Band& band, Leg& leg) {
  const Carried p = sweeps_.carried("p", band.size(), band.size());
  const Carried up = sweeps_.carried("up", band.size(), band.size());
  p.define(inverse(multiply_add(-band.block(-1), up.previous(), band.block(0))), leg);
  up.define(times(p.current(), band.block(1)), leg);
  return {p.current(), up.current()};
}

TridiagonalSolver::Factors TridiagonalSolver::factor_line(const Band& band, Leg& leg) {
  const auto [inverse_pivot, up] = define_pivots(band, leg);
  return keep_factors(band, inverse_pivot, up, leg);
}

// Each row becomes x = y + up*x[+1] + spike*z. Before the first row stands z itself.
TridiagonalSolver::Factors TridiagonalSolver::factor_cycle(const Band& band, Leg& leg) {
  const int size = band.size();
  const SmallMatrix at_first = SmallMatrix::diagonal(size, sweeps_.is_end(band.axis, Side::Lower));
  const Expr is_last = sweeps_.is_end(band.axis, Side::Upper);
  const Carried p = sweeps_.carried("p", size, size);
  const Carried up = sweeps_.carried("up", size, size);
  const Carried spike = sweeps_.carried("spike", size, size);
  const Carried weight = sweeps_.carried("weight", size, size);
  const Carried share = sweeps_.carried("share", size, size);  // of z in the first unknown, so far

  const SmallMatrix from_z = times(band.block(-1), at_first + spike.previous());
  weight.define(multiply_add(weight.previous(), up.previous(), at_first).map(flushed), leg);
  const SmallMatrix wrapping =
      multiply_add(band.block(1), weight.current() + share.previous(), from_z);
  p.define(
      inverse(multiply_add(-band.block(-1), up.previous(), band.block(0)) - is_last * wrapping),
      leg);
  up.define(times(p.current(), band.block(1)), leg);
  spike.define(times(p.current(), from_z).map(flushed), leg);
  share.define(multiply_add(weight.current(), spike.current(), share.previous()), leg);

  Factors factors = keep_factors(band, p.current(), up.current(), leg);
  factors.spike = sweeps_.keep("spike", spike.current(), band, leg);
  factors.weight = sweeps_.keep("weight", weight.current(), band, leg);
  return factors;
}

// Where factors differ at every point, they are as large as the field, and it is cheaper to work
// the other two out again from the pivot than to fetch them.
TridiagonalSolver::Factors TridiagonalSolver::keep_factors(const Band& band,
                                                           const SmallMatrix& inverse_pivot,
                                                           const SmallMatrix& up, Leg& leg) {
  const auto checked = [&](Expr entry) { return Sweeps::checked_pivot(entry, band); };
  const SmallMatrix kept = sweeps_.keep("pivot", inverse_pivot.map(checked), band, leg);
  if (band.size() > 1 || band.when == When::InSweep)
    return {.inverse_pivot = kept, .up = sweeps_.keep("up", up, band, leg)};

  const bool is_large = band.axes() == sweeps_.system().all_axes() && band.axes().size() > 1;
  const auto scaled = [&](const std::string& name, Expr entry) {
    if (entry.is_number(0) || (is_large && count_large_loads(entry) <= 1)) return entry * kept;
    return sweeps_.keep(name, entry * inverse_pivot, band, leg);
  };
  return {kept, scaled("down", band.entry(-1)), scaled("up", band.entry(1))};
}

}  // namespace pdec
