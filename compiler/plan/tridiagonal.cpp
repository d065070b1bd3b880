#include "compiler/plan/tridiagonal.h"

#include <algorithm>

namespace pdec {
namespace {

// A cycle's spike decays along the line. Cut off, it never reaches the slow subnormal numbers.
Expr flushed(Expr value) { return choose(less(call(Function::Abs, value), 1e-100), 0, value); }

long count_large_loads(Expr e) {
  return std::ranges::count_if(find_all(e, Op::Load),
                               [](Expr load) { return load->axes.size() > 1; });
}

}  // namespace

// Thomas's algorithm. The pivot scales the right-hand side beside the recurrence, which leaves one
// multiply-add on its path.
OrReason<SolverPlan> TridiagonalSolver::try_line(const StageSystem& stage) {
  const OrReason<AxisId> axis = sweeps_.line_axis(stage, 1);
  if (const auto* reason = std::get_if<Reason>(&axis)) return *reason;
  if (is_cycle(std::get<AxisId>(axis))) return Reason{"its axis is periodic"};
  const Band band = sweeps_.band_of(stage.matrix, std::get<AxisId>(axis));
  const Factors factors = factors_of(band);

  Recurrence y = sweeps_.recurrence("y");
  Recurrence x = sweeps_.recurrence("x");
  y.value = multiply_add(factors.down, y.previous(), factors.reciprocal_pivot * stage.right_side);
  x.value = multiply_add(factors.up, x.previous(), y.current());
  return sweeps_.solve(stage, band, "tridiagonal", {{y}, {x}});
}

// Gaussian elimination of a cycle, which fills in only the last row and column.
OrReason<SolverPlan> TridiagonalSolver::try_cycle(const StageSystem& stage) {
  const OrReason<AxisId> axis = sweeps_.line_axis(stage, 1);
  if (const auto* reason = std::get_if<Reason>(&axis)) return *reason;
  if (!is_cycle(std::get<AxisId>(axis))) return Reason{"its axis has ends"};
  const Band band = sweeps_.band_of(stage.matrix, std::get<AxisId>(axis));
  const Factors factors = factors_of(band);

  Recurrence y = sweeps_.recurrence("y");
  Recurrence first = sweeps_.recurrence("first");
  Recurrence z = sweeps_.recurrence("z");
  Recurrence x = sweeps_.recurrence("x");
  const Expr scaled = factors.reciprocal_pivot * stage.right_side;
  const Expr closed = multiply_add(factors.is_last * factors.up, first.previous(), scaled);
  y.value = multiply_add(factors.down, y.previous(), closed);
  first.value = multiply_add(factors.weight, y.current(), first.previous());
  z.value = multiply_add(factors.is_last, y.current(), z.previous());
  x.value = multiply_add(factors.up, x.previous(),
                         multiply_add(factors.spike, z.previous(), y.current()));
  return sweeps_.solve(stage, band, "cyclic tridiagonal", {{y, first}, {z, x}});
}

// ---- Factorizations

TridiagonalSolver::Factors TridiagonalSolver::factors_of(const Band& band) {
  const auto known = std::ranges::find(factored_, band, &std::pair<Band, Factors>::first);
  if (known != factored_.end()) return known->second;
  Leg leg = sweeps_.factor_leg(band, band.direction);
  const Factors factors = is_cycle(band.axis) ? factor_cycle(band, leg) : factor_line(band, leg);
  sweeps_.add_factorization(band, {leg});
  factored_.emplace_back(band, factors);
  return factors;
}

TridiagonalSolver::Factors TridiagonalSolver::factor_line(const Band& band, Leg& leg) {
  Recurrence p = sweeps_.recurrence("p");
  Recurrence up = sweeps_.recurrence("up");
  p.value = 1 / (band.entry(0) - band.entry(-1) * up.previous());
  up.value = band.entry(1) * p.current();
  leg.recurrences = {p, up};
  return keep_factors(band, p.current(), leg);
}

// Each row becomes x = y + up*x[+1] + spike*z. Before the first row stands z itself.
TridiagonalSolver::Factors TridiagonalSolver::factor_cycle(const Band& band, Leg& leg) {
  const AxisGeometry& axis = sweeps_.system().geometry[band.axis];
  const Expr is_first = sweeps_.tables().coefficient(axis.is_near_end(Side::Lower, 0));
  const Expr is_last = sweeps_.tables().coefficient(axis.is_near_end(Side::Upper, 0));
  Recurrence p = sweeps_.recurrence("p");
  Recurrence up = sweeps_.recurrence("up");
  Recurrence spike = sweeps_.recurrence("spike");
  Recurrence weight = sweeps_.recurrence("weight");
  Recurrence share = sweeps_.recurrence("share");  // of z in the first unknown, so far

  const Expr spike_before = is_first + spike.previous();
  weight.value = flushed(is_first + weight.previous() * up.previous());
  const Expr wrapping =
      band.entry(-1) * spike_before + band.entry(1) * (weight.current() + share.previous());
  p.value = 1 / (band.entry(0) - band.entry(-1) * up.previous() - is_last * wrapping);
  up.value = band.entry(1) * p.current();
  spike.value = flushed(band.entry(-1) * spike_before * p.current());
  share.value = share.previous() + weight.current() * spike.current();
  leg.recurrences = {weight, p, up, spike, share};

  Factors factors = keep_factors(band, p.current(), leg);
  factors.spike = sweeps_.keep("spike", spike.current(), band, leg);
  factors.weight = sweeps_.keep("weight", weight.current(), band, leg);
  factors.is_last = is_last;
  return factors;
}

// Where factors differ at every point, they are as large as the field, and it is cheaper to work
// the other two out again from the pivot than to fetch them.
TridiagonalSolver::Factors TridiagonalSolver::keep_factors(const Band& band, Expr reciprocal_pivot,
                                                           Leg& leg) {
  const Expr kept = sweeps_.keep_pivot(reciprocal_pivot, band, leg);
  const bool is_large = band.axes() == sweeps_.system().all_axes() && band.axes().size() > 1;
  const auto scaled = [&](const std::string& name, Expr entry) {
    if (entry.is_number(0) || (is_large && count_large_loads(entry) <= 1)) return entry * kept;
    return sweeps_.keep(name, entry * reciprocal_pivot, band, leg);
  };
  return {kept, scaled("down", band.entry(-1)), scaled("up", band.entry(1))};
}

}  // namespace pdec
