#include "compiler/plan/banded.h"

#include <fmt/core.h>

#include <map>

namespace pdec {
namespace {

// The code of a cycle's factorization grows with the cube of this.
constexpr int widest_cyclic_reach = 3;

}  // namespace

OrReason<SolverPlan> BandedSolver::try_band(const StageSystem& stage) {
  const bool is_cycle = sweeps_.is_cycle(stage.coupled_axes().last());
  const OrReason<Band> answer =
      sweeps_.scalar_band(stage, is_cycle ? widest_cyclic_reach : widest_band_reach);
  if (const auto* reason = std::get_if<Reason>(&answer)) return *reason;
  Band band = std::get<Band>(answer);
  // A cycle's factors take three walks of their own, so the sweep cannot compute them as it goes.
  if (is_cycle && band.when == When::InSweep) band.when = When::EachSolve;
  const Factors factors = factored_.get(band, [&] { return factor(band); });
  const std::string method = fmt::format("{}banded, {} diagonals", is_cycle ? "cyclic " : "",
                                         band.behind() + 1 + band.ahead());

  Leg forward = sweeps_.solve_leg("eliminate", stage, band, band.direction, factors.in_sweep);
  Leg back = sweeps_.solve_leg("substitute back", stage, band, opposite(band.direction));
  const Expr scaled = factors.reciprocal_pivot * stage.right_sides.front();
  const Expr y = recur("y", scaled, factors.down, forward);
  Expr x = recur("x", y, factors.up, back);
  if (!is_cycle) return sweeps_.solver_plan(stage, band, method, {forward, back}, SmallMatrix({x}));

  Expr closed = x;
  for (std::size_t index = 0; index < factors.overhangs.size(); ++index) {
    const Overhang& overhang = factors.overhangs[index];
    const Expr at_own_unknown = sweeps_.total(fmt::format("z{}", index), overhang.is_own, x, back);
    closed = multiply_add(overhang.spike, at_own_unknown, closed);
  }
  Leg closing = sweeps_.solve_leg("close the cycle", stage, band, band.direction);
  x = sweeps_.define("closed", closed, closing);
  SolverPlan plan =
      sweeps_.solver_plan(stage, band, method, {forward, back, closing}, SmallMatrix({x}));
  // There is none if the factors are made beforehand, or an earlier solve of this step makes them.
  const std::vector<Kernel> factorization = sweeps_.take_kernels(When::EachSolve);
  plan.kernels.insert(plan.kernels.begin(), factorization.begin(), factorization.end());
  return plan;
}

// ---- Recurrences

std::vector<Expr> BandedSolver::history(const std::string& name, std::size_t count, Leg& leg) {
  const std::vector<SmallMatrix> zeros(count, SmallMatrix(1, 1));
  std::vector<Expr> values;
  values.reserve(count);
  for (const SmallMatrix& value : sweeps_.history(name, zeros, leg)) values.push_back(value(0, 0));
  return values;
}

// The nearest value comes last, which leaves one multiply-add on the path from point to point.
Expr BandedSolver::recur(const std::string& name, Expr own, const std::vector<Expr>& weights,
                         Leg& leg) {
  const std::vector<Expr> earlier = history(name, weights.size(), leg);
  Expr value = own;
  for (std::size_t distance = weights.size(); distance > 0; --distance) {
    value = multiply_add(weights[distance - 1], earlier[distance - 1], value);
  }
  return sweeps_.define(name, value, leg);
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
  std::map<int, Expr> row;  // the weights in 0 = rhs + the sum of row[d]*x[d]
  for (const auto& [distance, block] : band.blocks) row[distance] = block(0, 0);
  row[0] = -row[0];
  std::map<int, std::vector<Expr>> earlier_ups;
  for (int ahead = 1; ahead <= band.ahead(); ++ahead) {
    earlier_ups[ahead] = history(up_name(ahead), band.behind(), leg);
  }
  for (int behind = band.behind(); behind > 0; --behind) {
    for (const auto& [ahead, ups] : earlier_ups) {
      row[ahead - behind] += row[-behind] * ups[behind - 1];
    }
  }
  const auto keep = [&](const std::string& name, Expr value) {
    return sweeps_.keep(name, sweeps_.define(name, value, leg), band, leg);
  };
  const Expr pivot = sweeps_.define("p", 1 / -row[0], leg);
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

// A cycle may be shorter than its stencil, and then several overhangs stand for the same unknown.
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

// The weight that each row gives to the overhang, which is zero away from the end.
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
  factors.overhangs = overhangs_of(band);
  std::vector<Overhang>& overhangs = factors.overhangs;
  Leg forward = sweeps_.factor_leg(band, band.direction);
  Leg back = sweeps_.factor_leg(band, opposite(band.direction));
  Leg closing = sweeps_.factor_leg(band, band.direction);
  const int count = static_cast<int>(overhangs.size());
  SmallMatrix transposed(count, count);  // of I - G
  SmallMatrix responses(count, 1);
  for (int column = 0; column < count; ++column) {
    const Expr scaled = factors.reciprocal_pivot * weight_of(overhangs[column], band);
    const Expr y = recur(fmt::format("y{}", column), scaled, factors.down, forward);
    // One table holds y, then the response, and in the end the spike.
    const Expr table = sweeps_.keep(fmt::format("spike{}", column), y, band, forward);
    overhangs[column].spike = table;
    const Expr x = recur(fmt::format("x{}", column), table, factors.up, back);
    back.stores.push_back({ArrayId(table->id), x});
    for (int row = 0; row < count; ++row) {
      const Expr g =
          sweeps_.total(fmt::format("g{}{}", row, column), overhangs[row].is_own, x, back);
      transposed(column, row) = (row == column ? 1 : 0) - g;
    }
    responses(column) = table;
  }
  constexpr double least_pivot = 1e-12;  // the entries are of size 1
  const std::vector<Expr> spikes = solve(transposed, responses, least_pivot).entries();
  for (std::size_t index = 0; index < overhangs.size(); ++index) {
    const Expr spike = sweeps_.define(fmt::format("spike{}", index), spikes[index], closing);
    closing.stores.push_back({ArrayId(overhangs[index].spike->id), spike});
  }
  sweeps_.add_factorization(band, {forward});
  sweeps_.add_factorization(band, {back, closing});
}

}  // namespace pdec
