#include "compiler/plan/row_pairs.h"

#include <algorithm>
#include <array>

namespace pdec {

// The code is then three times as long, with a last single row. A long or slow formula would gain
// nothing, and the rows of a stencil on three axes would not fit in the registers.
bool takes_rows_in_pairs(const Kernel& kernel) {
  constexpr std::size_t most_loads = 20;
  if (kernel.axes.size() < 2 || kernel.service || kernel.sweeps_contiguous_axis() ||
      kernel.is_triangular() || kernel.has_levels())
    return false;
  const auto holds = [&](Op op) { return contains(kernel, op); };
  const std::vector<Expr> loads = find_all(kernel, Op::Load);
  if (loads.size() > most_loads ||
      std::ranges::any_of(std::array{Op::Call, Op::Root, Op::Lookup, Op::Sum}, holds))
    return false;
  const auto is_in_other_row = [&](Expr load) { return load->offset[kernel.row_axis()] != 0; };
  return kernel.sweep == kernel.row_axis() ||
         (kernel.axes.size() == 2 && std::ranges::any_of(loads, is_in_other_row));
}

}  // namespace pdec
