#include "compiler/plan/cyclic_reduction.h"

namespace pdec {

// Each row is kept as x = own + below*x[-s] + above*x[+s]. A level puts the odd rows into the even
// ones, which doubles s. The solution then takes the place of `own`, from the last row outward.
SolverPlan solve_by_cyclic_reduction(const StageSystem& stage, const Band& band, Sweeps& sweeps) {
  const AxisSet axes = sweeps.system().all_axes();
  Arrays& arrays = sweeps.arrays();
  const ArrayId own = stage.results.front();
  const ArrayId below = arrays.add({"below", Role::Grid, axes});
  const ArrayId above = arrays.add({"above", Role::Grid, axes});
  const auto at = [&](ArrayId array, int distance) {
    return arrays.load(array, moved({}, band.axis, distance));
  };

  const Expr reciprocal = 1 / band.entry(0);
  const Kernel scale = formula_kernel("scale the rows for " + stage.name, axes,
                                      {{own, stage.right_sides.front() * reciprocal},
                                       {below, band.entry(-1) * reciprocal},
                                       {above, band.entry(1) * reciprocal}});

  const Expr with_neighbours =
      multiply_add(at(below, 0), at(own, -1), multiply_add(at(above, 0), at(own, 1), at(own, 0)));
  const Expr pivot = 1 / (1 - at(below, 0) * at(above, -1) - at(above, 0) * at(below, 1));
  Leg reduce = sweeps.solve_leg("reduce level by level", stage, band, Direction::Ascending);
  reduce.walk = Walk::EvenPoints;
  reduce.stores = {{own, pivot * with_neighbours},
                   {below, pivot * at(below, 0) * at(below, -1)},
                   {above, pivot * at(above, 0) * at(above, 1)}};
  Leg substitute = sweeps.solve_leg("substitute level by level", stage, band, Direction::Ascending);
  substitute.walk = Walk::OddPoints;
  substitute.stores = {{own, with_neighbours}};

  return {"cyclic reduction along " + sweeps.names().axes[band.axis] +
              "; the matrix is reduced with each solve",
          {scale, Kernel{.axes = axes, .sweep = band.axis, .legs = {reduce, substitute}}}};
}

}  // namespace pdec
