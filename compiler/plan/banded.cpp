#include "compiler/plan/banded.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pdec {
namespace {

// The code of a factorization grows with the square of this, and a cycle's with the cube.
constexpr int widest_reach = 4;
constexpr int widest_cyclic_reach = 3;

}  // namespace

OrReason<SolverPlan> BandedSolver::try_band(const StageSystem& stage) {
  const bool is_cycle = sweeps_.is_cycle(stage.coupled_axes().last());
  const OrReason<Band> answer =
      sweeps_.scalar_band(stage, is_cycle ? widest_cyclic_reach : widest_reach);
  if (const auto* reason = std::get_if<Reason>(&answer)) return *reason;
  Band band = std::get<Band>(answer);
  // A cycle's factors take three walks of their own.
  if (is_cycle && band.when == When::InSweep) band.when = When::EachSolve;
  const Factors factors = factored_.get(band, [&] { return factor(band); });
  const std::string method = fmt::format("{}banded, {} diagonals", is_cycle ? "cyclic " : "",
                                         band.behind() + 1 + band.ahead());

  Leg forward = sweeps_.leg("eliminate", stage, band, band.direction, factors.in_sweep);
  Leg back = sweeps_.leg("substitute back", stage, band, opposite(band.direction));
  const Expr scaled = factors.reciprocal_pivot * stage.right_sides.front();
  const Expr y = recur("y", scaled, factors.down, forward.recurrences);
  Expr x = recur("x", y, factors.up, back.recurrences);
  if (!is_cycle) return sweeps_.solve(stage, band, method, {forward, back}, SmallMatrix({x}));

  Expr closed = x;
  for (std::size_t index = 0; index < factors.overhangs.size(); ++index) {
    const Overhang& overhang = factors.overhangs[index];
    const Recurrence picked =
        total(fmt::format("z{}", index), overhang.is_own, x, back.recurrences);
    closed = multiply_add(overhang.spike, picked.final(), closed);
  }
  Leg closing = sweeps_.leg("close the cycle", stage, band, band.direction);
  x = define(sweeps_.recurrence("closed"), closed, closing);
  SolverPlan plan = sweeps_.solve(stage, band, method, {forward, back, closing}, SmallMatrix({x}));
  const std::vector<Kernel> factorization = sweeps_.take_kernels(When::EachSolve);
  plan.kernels.insert(plan.kernels.begin(), factorization.begin(), factorization.end());
  return plan;
}

// ---- Recurrences

std::vector<Expr> BandedSolver::history(const std::string& name, int count,
                                        std::vector<Recurrence>& list) {
  std::vector<Expr> values;
  if (count > 0) values.push_back(sweeps_.recurrence(name).previous());
  for (int distance = 1; distance < count; ++distance) {
    Recurrence delayed = sweeps_.recurrence(fmt::format("{}_{}back", name, distance));
    delayed.value = values.back();
    list.push_back(delayed);
    values.push_back(delayed.previous());
  }
  return values;
}

// The nearest value comes last, which leaves one multiply-add on the path from point to point.
Expr BandedSolver::recur(const std::string& name, Expr own, const std::vector<Expr>& weights,
                         std::vector<Recurrence>& list) {
  const std::vector<Expr> earlier = history(name, static_cast<int>(weights.size()), list);
  Recurrence result = sweeps_.recurrence(name);
  result.value = own;
  for (std::size_t distance = weights.size(); distance > 0; --distance) {
    result.value = multiply_add(weights[distance - 1], earlier[distance - 1], result.value);
  }
  list.push_back(result);
  return result.current();
}

Recurrence BandedSolver::total(const std::string& name, Expr weight, Expr value,
                               std::vector<Recurrence>& list) {
  Recurrence sum = sweeps_.recurrence(name);
  sum.value = multiply_add(weight, value, sum.previous());
  list.push_back(sum);
  return sum;
}

// ---- Factorizations

BandedSolver::Factors BandedSolver::factor(const Band& band) {
  Leg leg = sweeps_.factor_leg(band, band.direction);
  Factors factors = factor_line(band, leg);
  factors.in_sweep = sweeps_.add_factorization(band, {leg});
  if (sweeps_.is_cycle(band.axis)) factor_cycle(band, factors);
  return factors;
}

// Each earlier unknown, the furthest first, is replaced by what its own row says of it.
BandedSolver::Factors BandedSolver::factor_line(const Band& band, Leg& leg) {
  const auto up_name = [](int distance) { return fmt::format("up{}", distance); };
  std::map<int, Expr> row;
  for (const auto& [distance, block] : band.blocks) row[distance] = block(0, 0);
  row[0] = -row[0];
  std::map<int, std::vector<Expr>> earlier_ups;
  for (int ahead = 1; ahead <= band.ahead(); ++ahead) {
    earlier_ups[ahead] = history(up_name(ahead), band.behind(), leg.recurrences);
  }
  for (int behind = band.behind(); behind > 0; --behind) {
    for (const auto& [ahead, ups] : earlier_ups) {
      row[ahead - behind] += row[-behind] * ups[behind - 1];
    }
  }
  const auto keep = [&](const std::string& name, Expr value) {
    return sweeps_.keep(name, recur(name, value, {}, leg.recurrences), band, leg);
  };
  const Expr pivot = recur("p", 1 / -row[0], {}, leg.recurrences);
  Factors factors{.reciprocal_pivot =
                      sweeps_.keep("pivot", Sweeps::checked_pivot(pivot, band), band, leg)};
  for (int behind = 1; behind <= band.behind(); ++behind) {
    factors.down.push_back(keep(fmt::format("down{}", behind), row[-behind] * pivot));
  }
  for (int ahead = 1; ahead <= band.ahead(); ++ahead) {
    factors.up.push_back(keep(up_name(ahead), row[ahead] * pivot));
  }
  return factors;
}

// A cycle may be shorter than its stencil, and then several stand for the same unknown.
std::vector<BandedSolver::Overhang> BandedSolver::overhangs_of(const Band& band) {
  const AxisGeometry& axis = sweeps_.system().geometry()[band.axis];
  std::vector<Overhang> overhangs;
  for (const Side side : both_sides) {
    for (int depth = 1; depth <= (side == Side::Lower ? band.behind() : band.ahead()); ++depth) {
      const Expr own = axis.at_end(axis.wrapped_index(outward(side) * depth), side);
      const Expr is_own = is_false(axis.index() - own);
      overhangs.push_back({side, depth, sweeps_.tables().coefficient(is_own), 0});
    }
  }
  return overhangs;
}

// Its weight in each row.
Expr BandedSolver::weight_of(const Overhang& overhang, const Band& band) {
  const AxisGeometry& axis = sweeps_.system().geometry()[band.axis];
  Expr weight;
  for (const auto& [distance, block] : band.blocks) {
    if (distance * outward(overhang.side) < overhang.depth) continue;
    const Expr reaches = axis.is_near_end(overhang.side, distance, -overhang.depth);
    weight += block(0, 0) * sweeps_.tables().coefficient(reaches);
  }
  return weight;
}

// With X the line's responses to the overhangs and G their values at the overhangs' own unknowns,
// the spikes are X (I - G)^-1.
void BandedSolver::factor_cycle(const Band& band, Factors& factors) {
  std::vector<Overhang>& overhangs = factors.overhangs = overhangs_of(band);
  Leg forward = sweeps_.factor_leg(band, band.direction);
  Leg back = sweeps_.factor_leg(band, opposite(band.direction));
  Leg closing = sweeps_.factor_leg(band, band.direction);
  const int count = static_cast<int>(overhangs.size());
  SmallMatrix transposed(count, count);
  SmallMatrix responses(count, 1);
  for (int column = 0; column < count; ++column) {
    const Expr scaled = factors.reciprocal_pivot * weight_of(overhangs[column], band);
    const Expr y = recur(fmt::format("y{}", column), scaled, factors.down, forward.recurrences);
    const Expr table = overhangs[column].spike =
        sweeps_.keep(fmt::format("spike{}", column), y, band, forward);
    const Expr x = recur(fmt::format("x{}", column), table, factors.up, back.recurrences);
    back.stores.push_back({ArrayId(table->id), x});
    for (int row = 0; row < count; ++row) {
      const Recurrence g =
          total(fmt::format("g{}{}", row, column), overhangs[row].is_own, x, back.recurrences);
      transposed(column, row) = (row == column ? 1 : 0) - g.final();
    }
    responses(column) = table;
  }
  constexpr double least_pivot = 1e-12;  // the entries are of size 1
  const std::vector<Expr> spikes = solve(transposed, responses, least_pivot).entries();
  for (std::size_t index = 0; index < overhangs.size(); ++index) {
    const Expr spike = recur(fmt::format("spike{}", index), spikes[index], {}, closing.recurrences);
    closing.stores.push_back({ArrayId(overhangs[index].spike->id), spike});
  }
  sweeps_.add_factorization(band, {forward});
  sweeps_.add_factorization(band, {back, closing});
}

}  // namespace pdec
