#include "compiler/plan/crossing.h"

#include <algorithm>

#include "compiler/plan/passes.h"

namespace pdec {
namespace {

// The substitution must work in place on the grid that the sweep borrows, which nothing else reads
// afterwards. A long one would leave the transposes too few registers.
bool can_cross(const Kernel& substitution, const Kernel& sweep, const Plan& plan) {
  constexpr long most_loads = 3;
  if (!sweep.borrowed || !sweep.legs.front().stores.empty() || substitution.has_levels() ||
      substitution.sweep != sweep.row_axis() || substitution.is_triangular() ||
      written_arrays(substitution) != std::vector{*sweep.borrowed})
    return false;
  const auto is_plain_load = [&](Expr load) {
    return load == plan.arrays.load(*sweep.borrowed) || plan.arrays[load->id].role == Role::Table ||
           load->axes.empty();
  };
  const std::vector<Expr> behinds = find_all(substitution, Op::Behind);
  return behinds.size() == 1 && behinds.front().operand(0).is_number(0) &&
         count_array_loads(substitution.legs.front().stores.front().value) <= most_loads &&
         !may_spoil_padding(substitution.legs.front()) &&
         std::ranges::all_of(find_all(substitution, Op::Load), is_plain_load);
}

// A carry holds nothing from one pass to the next, but two kernels of a pass need two.
ArrayId carry_for(const Kernel& sweep, std::size_t number, Plan& plan) {
  const std::string name = "crossing" + std::to_string(number);
  const std::vector<Array>& all = plan.arrays.all();
  const auto known = std::ranges::find_if(
      all, [&](const Array& array) { return array.role == Role::Carry && array.name == name; });
  if (known != all.end()) return ArrayId(known - all.begin());
  return plan.arrays.add({name, Role::Carry, sweep.axes.without(sweep.row_axis())});
}

Kernel crossed(const Kernel& substitution, Kernel sweep, ArrayId carry, const Arrays& arrays) {
  const Leg& back = substitution.legs.front();
  const Expr behind = find_all(back, Op::Behind).front();
  const Expr value = substitute(back.stores.front().value, behind,
                                make(Op::Behind, {0}, arrays.load(carry)->attributes()));
  Leg& first = sweep.legs.front();
  change_values(first, [&](Expr e) { return substitute(e, arrays.load(*sweep.borrowed), value); });
  first.label = back.label + " + " + first.label;
  sweep.crossing = {back.direction, {carry, value}};
  return sweep;
}

void fuse_crossings(Pass& pass, Plan& plan) {
  std::vector<Kernel> kernels;
  std::size_t count = 0;
  for (const Kernel& kernel : pass.kernels) {
    if (kernels.empty() || !can_cross(kernels.back(), kernel, plan)) {
      kernels.push_back(kernel);
      continue;
    }
    const ArrayId carry = carry_for(kernel, ++count, plan);
    kernels.back() = crossed(kernels.back(), kernel, carry, plan.arrays);
  }
  if (count == 0) return;
  std::optional<Pass> fused = with_kernels(pass, kernels, plan);
  if (!fused) return;
  if (plan.axes.size() == 2) {
    pass.alone = std::make_shared<const Pass>(std::move(*fused));
  } else {
    pass = std::move(*fused);
  }
}

}  // namespace

void fuse_crossings(Turn& turn, Plan& plan) {
  for (Pass& pass : turn.passes) fuse_crossings(pass, plan);
  if (turn.seam) fuse_crossings(*turn.seam, plan);
}

}  // namespace pdec
