#include "compiler/plan/slab_lines.h"

#include <fmt/format.h>

#include <algorithm>

namespace pdec {
namespace {

// The code grows with the cube of the fields times the reach.
constexpr int most_links = 12;

// A line that couples one way only is taken as three-point.
int reach_behind(const Band& band) { return std::max(1, band.behind()); }
int reach_ahead(const Band& band) { return std::max(1, band.ahead()); }

// The matrix that picks `count` of `all` entries, from `first` on.
SmallMatrix picking(int count, int first, int all) {
  SmallMatrix matrix(count, all);
  for (int row = 0; row < count; ++row) matrix(row, first + row) = 1;
  return matrix;
}

void place(const SmallMatrix& block, int first_row, int first_column, SmallMatrix& matrix) {
  for (int row = 0; row < block.rows(); ++row) {
    for (int column = 0; column < block.columns(); ++column)
      matrix(first_row + row, first_column + column) = block(row, column);
  }
}

SmallMatrix first_columns(const SmallMatrix& matrix, int count) {
  SmallMatrix part(matrix.rows(), count);
  for (int row = 0; row < matrix.rows(); ++row) {
    for (int column = 0; column < count; ++column) part(row, column) = matrix(row, column);
  }
  return part;
}

// `own` plus each weight times its value. The nearest comes last, which leaves one multiply-add on
// the path from point to point.
SmallMatrix with_neighbours(SmallMatrix own, const std::vector<SmallMatrix>& weights,
                            const std::vector<SmallMatrix>& values) {
  for (std::size_t distance = weights.size(); distance-- > 0;)
    own = multiply_add(weights[distance], values[distance], own);
  return own;
}

// `tracked` has rows for the slab's first unknowns, and then for its last ones so far, the newest
// first. At a new point the latter move down, and `newest` takes the place that they leave.
SmallMatrix at_new_point(const SmallMatrix& tracked, const SmallMatrix& newest, const Band& band) {
  const int first_count = band.size() * reach_ahead(band);
  SmallMatrix moved = tracked;
  for (int row = first_count + band.size(); row < tracked.rows(); ++row) {
    for (int column = 0; column < tracked.columns(); ++column)
      moved(row, column) = tracked(row - band.size(), column);
  }
  place(newest, first_count, 0, moved);
  return moved;
}

// Back substitution as a matrix. It takes the unknowns after a point to those from the point on,
// leaving out the point's own y and spike.
SmallMatrix companion(const std::vector<SmallMatrix>& up, int size) {
  const int all = size * static_cast<int>(up.size());
  SmallMatrix matrix(all, all);
  for (int distance = 0; distance < std::ssize(up); ++distance)
    place(up[distance], 0, distance * size, matrix);
  for (int row = size; row < all; ++row) matrix(row, row - size) = 1;
  return matrix;
}

// The unknowns on either side of the slab, the nearest first.
struct Outside {
  SmallMatrix before;              // all in one column
  std::vector<SmallMatrix> after;  // a column for each point
};

Outside joined_unknowns(const Leg& joining, const Band& band, const Arrays& arrays) {
  auto store = joining.stores.begin();
  const auto next_column = [&](int rows) {
    SmallMatrix column(rows, 1);
    for (int row = 0; row < rows; ++row, ++store) column(row) = arrays.load(store->array);
    return column;
  };
  Outside outside{.before = next_column(band.size() * reach_behind(band))};
  while (store != joining.stores.end()) outside.after.push_back(next_column(band.size()));
  return outside;
}

std::string method_name(const Band& band, bool is_cycle) {
  const int diagonals = reach_behind(band) + 1 + reach_ahead(band);
  return fmt::format("Wang's partition among the ranks, {}{}{},", is_cycle ? "cyclic " : "",
                     band.size() > 1 ? "block " : "",
                     diagonals == 3 ? "tridiagonal" : fmt::format("with {} diagonals", diagonals));
}

}  // namespace

OrReason<SolverPlan> SlabSolver::try_line(const StageSystem& stage) {
  const int reach = std::min(widest_band_reach, most_links / stage.size());
  if (reach == 0) return Reason{fmt::format("it couples more than {} fields", most_links)};
  const OrReason<AxisId> axis = sweeps_.line_axis(stage, reach);
  if (const auto* reason = std::get_if<Reason>(&axis)) return *reason;
  const Band band = sweeps_.band_of(stage, std::get<AxisId>(axis));
  const Factors factors = factored_.get(band, [&] { return factor(band); });
  const int size = band.size();

  Leg forward = sweeps_.solve_leg("eliminate", stage, band, band.direction, factors.in_sweep);
  const Carried y = sweeps_.carried("y", size, 1);
  const Matrices earlier =
      sweeps_.history("y", Matrices(reach_behind(band), SmallMatrix(size, 1)), forward);
  const SmallMatrix side = with_neighbours(SmallMatrix(stage.right_sides), factors.lower, earlier);
  y.define(times(factors.inverse_pivot, side), forward);
  const Leg joining = join(band, factors, y.current(), forward);
  const Outside outside = joined_unknowns(joining, band, sweeps_.arrays());

  Leg back = sweeps_.solve_leg("substitute back", stage, band, opposite(band.direction));
  const Carried x = sweeps_.carried("x", size, 1);
  const SmallMatrix own = multiply_add(factors.spike, outside.before, y.current());
  const Matrices later = sweeps_.history("x", outside.after, back);
  x.define(with_neighbours(own, factors.up, later), outside.after.front(), back);
  return sweeps_.solver_plan(stage, band, method_name(band, sweeps_.is_cycle(band.axis)),
                             {forward, joining, back}, x.current());
}

// Its stores are the unknowns before the slab, and then those after it.
Leg SlabSolver::join(const Band& band, const Factors& factors, const SmallMatrix& y, Leg& forward) {
  const AxisSet axes = sweeps_.system().all_axes();
  const int count = factors.weight.rows();
  const Carried own = sweeps_.carried("link", count, 1);
  const SmallMatrix so_far = at_new_point(own.previous(), SmallMatrix(band.size(), 1), band);
  own.define(multiply_add(factors.weight, y, so_far), forward);
  const std::vector<Store> own_stores = final_stores(own.current(), axes);
  std::ranges::copy(own_stores, std::back_inserter(forward.stores));
  if (band.when == When::InSweep)
    std::ranges::copy(factors.links, std::back_inserter(forward.stores));

  Service service{.kind = ServiceKind::SlabJoin,
                  .before_count = factors.spike.columns(),
                  .reach = std::max(reach_behind(band), reach_ahead(band)),
                  .direction = band.direction};
  for (int row = 0; row < count; ++row) {
    service.inputs.push_back(own_stores[row].array);
    for (int column = 0; column < count; ++column)
      service.inputs.push_back(factors.links[row * count + column].array);
    service.outputs.push_back(
        sweeps_.add_line_values(row < service.before_count ? "before" : "after", axes));
  }
  return sweeps_.service_leg("join the ranks' pieces of the lines", std::move(service));
}

// ---- Factorization

SlabSolver::Factors SlabSolver::factor(const Band& band) {
  Leg leg = sweeps_.factor_leg(band, band.direction);
  Factors factors = eliminate(band, leg);
  link(band, factors, leg);
  const auto checked = [&](Expr entry) { return Sweeps::checked_pivot(entry, band); };
  factors.inverse_pivot = sweeps_.keep("pivot", factors.inverse_pivot.map(checked), band, leg);
  for (std::size_t index = 0; index < factors.lower.size(); ++index)
    factors.lower[index] =
        keep_if_computed(fmt::format("lower{}_", index + 1), factors.lower[index], band, leg);
  for (std::size_t index = 0; index < factors.up.size(); ++index)
    factors.up[index] =
        keep_if_computed(fmt::format("up{}_", index + 1), factors.up[index], band, leg);
  factors.spike = keep_if_computed("spike", factors.spike, band, leg);
  factors.weight = keep_if_computed("weight", factors.weight, band, leg);
  std::ranges::copy(factors.links, std::back_inserter(leg.stores));
  factors.in_sweep = sweeps_.add_factorization(band, {leg});
  return factors;
}

// Each earlier unknown, the furthest first, is replaced by what its own row says of it. One before
// the slab is itself.
SlabSolver::Factors SlabSolver::eliminate(const Band& band, Leg& leg) {
  const int size = band.size();
  const int behind = reach_behind(band);
  std::map<int, SmallMatrix> row;
  for (int distance = -behind; distance <= reach_ahead(band); ++distance)
    row[distance] = distance == 0 ? -band.block(0) : band.block(distance);
  std::vector<Carried> ups;
  std::vector<Matrices> earlier_ups;
  for (int ahead = 1; ahead <= reach_ahead(band); ++ahead) {
    const std::string name = fmt::format("up{}_", ahead);
    ups.push_back(sweeps_.carried(name, size, size));
    earlier_ups.push_back(sweeps_.history(name, Matrices(behind, SmallMatrix(size, size)), leg));
  }
  Factors factors{.lower = Matrices(behind)};
  Matrices open(behind);
  for (int distance = behind; distance > 0; --distance) {
    factors.lower[distance - 1] = row[-distance];
    open[distance - 1] = picking(size, (distance - 1) * size, behind * size);
    for (int ahead = 1; ahead <= reach_ahead(band); ++ahead) {
      SmallMatrix& entry = row[ahead - distance];
      entry = multiply_add(row[-distance], earlier_ups[ahead - 1][distance - 1], entry);
    }
  }
  factors.inverse_pivot = sweeps_.carried("p", size, size).define(inverse(-row[0]), leg);
  for (int ahead = 1; ahead <= reach_ahead(band); ++ahead)
    factors.up.push_back(ups[ahead - 1].define(times(factors.inverse_pivot, row[ahead]), leg));
  const Carried spike = sweeps_.carried("spike", size, behind * size);
  const SmallMatrix from_before = with_neighbours(SmallMatrix(size, behind * size), factors.lower,
                                                  sweeps_.history("spike", open, leg));
  factors.spike = spike.define(times(factors.inverse_pivot, from_before), open.front(), leg);
  return factors;
}

// The first unknowns of the slab, and the last so far, are kept in terms of the y so far, of b, and
// of the unknowns after the point.
void SlabSolver::link(const Band& band, Factors& factors, Leg& leg) {
  const int size = band.size();
  const int before = size * reach_behind(band);
  const int after = size * reach_ahead(band);
  const Carried of_before = sweeps_.carried("of_before", before + after, before);
  const Carried of_after = sweeps_.carried("of_after", before + after, after);
  const SmallMatrix from_here = at_new_point(of_after.previous(), picking(size, 0, after), band);
  factors.weight = first_columns(from_here, size);
  SmallMatrix start(before + after, after);
  place(SmallMatrix::diagonal(after, 1), 0, 0, start);
  const SmallMatrix so_far = at_new_point(of_before.previous(), SmallMatrix(size, before), band);

  SmallMatrix links(before + after, before + after);
  place(of_before.define(multiply_add(factors.weight, factors.spike, so_far), leg), 0, 0, links);
  place(of_after.define(times(from_here, companion(factors.up, size)), start, leg), 0, before,
        links);
  factors.links =
      final_stores(links, band.when == When::InSweep ? sweeps_.system().all_axes() : band.axes());
}

// The matrix's own entries need no second table.
SmallMatrix SlabSolver::keep_if_computed(const std::string& name, const SmallMatrix& values,
                                         const Band& band, Leg& leg) {
  const auto is_factor = [](Expr entry) { return entry->has_recurrence; };
  if (std::ranges::none_of(values.entries(), is_factor)) return values;
  return sweeps_.keep(name, values, band, leg);
}

// Stores with one place for each line, which in the end holds the value of its last point.
std::vector<Store> SlabSolver::final_stores(const SmallMatrix& currents, AxisSet axes) {
  std::vector<Store> stores;
  for (const Expr current : currents.entries())
    stores.push_back({sweeps_.add_line_values("link", axes), current});
  return stores;
}

}  // namespace pdec
