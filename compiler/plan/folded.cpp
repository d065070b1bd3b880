#include "compiler/plan/folded.h"

#include <algorithm>

namespace pdec {

Kernel as_one_block(Kernel kernel, bool is_cycle) {
  kernel.folded_unless.reset();
  const auto walks_blocks = [](const Leg& leg) { return leg.walk == Walk::Blocks; };
  if (is_cycle || std::ranges::none_of(kernel.legs, walks_blocks)) return kernel;

  // The last walk over the blocks finds what lies outside each, which for a whole line is zero.
  const Leg finds_outside = kernel.legs[kernel.legs.size() - 2];
  std::erase_if(kernel.legs, walks_blocks);
  replace_in(kernel.legs.back(), [&](Expr part) -> std::optional<Expr> {
    if (part.is(Op::Current) && finds_outside.defines(part)) return 0.0;
    return std::nullopt;
  });
  const std::vector<Expr> needed = find_all(kernel.legs.back(), Op::Current);
  std::erase_if(kernel.legs.front().recurrences, [&](const Recurrence& own) {
    return std::ranges::count(needed, own.current()) == 0;
  });
  return kernel;
}

OrReason<SolverPlan> FoldedSolver::try_fold(const StageSystem& stage) {
  if (stage.any_row(weights_hold_iterates)) return Reason{"its matrix depends on the solution"};
  const OrReason<Band> answer = sweeps_.scalar_band(stage, 1);
  if (const auto* reason = std::get_if<Reason>(&answer)) return *reason;
  const Band& band = std::get<Band>(answer);
  const Factors factors = factored_.get(band, [&] { return factor(band); });

  Leg forward = sweeps_.solve_leg("eliminate each block", stage, band, Direction::Ascending);
  const Expr y = sweeps_.carry("y", factors.down,
                               factors.reciprocal_pivot * stage.right_sides.front(), forward);
  // The weights of what lies outside a block cost less to work out again than to fetch.
  const Expr spike = sweeps_.carry("spike", factors.down, 0, forward, 1);
  const Expr up = sweeps_.carry("up", 0, factors.up, forward);
  // The next point's weight in the block's first unknown.
  const Expr reach = sweeps_.carry("reach", up, 0, forward, 1);
  const auto in_first = [&](const std::string& name, Expr value) {
    return sweeps_.total(name, previous_of(reach), value, forward);
  };
  const Link first{in_first("first", y), in_first("share", spike), final_of(reach)};
  const Link last{final_of(y), final_of(spike), final_of(up)};

  Leg join = sweeps_.solve_leg("join the blocks", stage, band, Direction::Ascending);
  Leg find_ends = sweeps_.solve_leg("find their ends", stage, band, Direction::Descending);
  join.walk = find_ends.walk = Walk::Blocks;
  const bool is_cycle = sweeps_.is_cycle(band.axis);
  const Outside outside = join_blocks(first, last, is_cycle, join, find_ends);

  Leg back = sweeps_.solve_leg("substitute back", stage, band, Direction::Descending);
  const Expr x = sweeps_.carry("x", factors.up, multiply_add(factors.spike, outside.before, y),
                               back, outside.after);
  const std::string method = std::string(is_cycle ? "cyclic " : "") + "tridiagonal";
  SolverPlan plan =
      sweeps_.solver_plan(stage, band, method, {forward, join, find_ends, back}, SmallMatrix({x}));
  plan.kernels.front().folded_unless = factors.excess;
  plan.description +=
      "\n    by Wang's partition across lanes, if the line is long and diagonally dominant";
  return plan;
}

// Going forward, each unknown is put in terms of the first of the next block, and of the one before
// the whole line. That one is zero, or on a cycle the line's last.
FoldedSolver::Outside FoldedSolver::join_blocks(const Link& first, const Link& last, bool is_cycle,
                                                Leg& forward, Leg& back) {
  const auto named = [&](const std::string& name, const Link& link, Expr start_of_before = 0) {
    const Expr of_before =
        is_cycle ? sweeps_.define(name + "_before", link.of_before, forward, start_of_before) : 0;
    return Link{sweeps_.define(name, link.own, forward), of_before,
                sweeps_.define(name + "_after", link.of_after, forward)};
  };
  const auto earlier = [&](const std::string& name) {
    return Link{sweeps_.recurrence(name).previous(),
                is_cycle ? sweeps_.recurrence(name + "_before").previous() : 0,
                sweeps_.recurrence(name + "_after").previous()};
  };
  const auto with_after = [](const Link& link, const Link& after) {
    return Link{link.own + link.of_after * after.own,
                link.of_before + link.of_after * after.of_before, link.of_after * after.of_after};
  };

  const Link left = earlier("tail");
  const Expr pivot = 1 / (1 - first.of_before * left.of_after);
  const Link head =
      named("head", {(first.own + first.of_before * left.own) * pivot,
                     first.of_before * left.of_before * pivot, first.of_after * pivot});
  const Link before = named("neighbour", with_after(left, head));
  const Link tail =
      named("tail",
            {last.own + last.of_before * before.own, last.of_before * before.of_before,
             last.of_after + last.of_before * before.of_after},
            1);

  Outside line;
  if (is_cycle) {
    const Link start = named("start", with_after(earlier("start"), head));
    forward.recurrences.back().start = 1;  // of `of_after`: at first, `start` is the next unknown
    SmallMatrix closing(2, 2);
    closing(0, 0) = 1 - final_of(tail.of_before);
    closing(0, 1) = -final_of(tail.of_after);
    closing(1, 0) = -final_of(start.of_before);
    closing(1, 1) = 1 - final_of(start.of_after);
    constexpr double least_pivot = 1e-14;  // the entries are of size 1
    const SmallMatrix ends =
        solve(closing, SmallMatrix({final_of(tail.own), final_of(start.own)}), least_pivot);
    // The line's last unknown is carried unchanged from block to block.
    const Recurrence line_last = sweeps_.recurrence("line_last");
    line = {define(line_last, line_last.previous(), back, ends(0)), ends(1)};
  }
  const Recurrence solved = sweeps_.recurrence("solved_head");
  const auto value_of = [&](const Link& link) {
    return multiply_add(link.of_after, solved.previous(), link.own + link.of_before * line.before);
  };
  define(solved, value_of(head), back, line.after);
  return {sweeps_.define("before", value_of(before), back),
          sweeps_.define("after", solved.previous(), back)};
}

// ---- Factorization

FoldedSolver::Factors FoldedSolver::factor(const Band& band) {
  Leg leg = sweeps_.factor_leg(band, Direction::Ascending);
  const Recurrence up = sweeps_.recurrence("up");
  const Expr p = sweeps_.define("p", 1 / (band.entry(0) - band.entry(-1) * up.previous()), leg);
  define(up, band.entry(1) * p, leg);
  const Expr spike = sweeps_.carry("spike", band.entry(-1) * p, 0, leg, 1);

  const auto keep = [&](const std::string& name, Expr value) {
    return sweeps_.keep(name, value, band, leg, Role::Folded);
  };
  const Expr pivot = keep("pivot", Sweeps::checked_pivot(p, band));
  const auto scaled = [&](const std::string& name, Expr entry) {
    return entry->axes.empty() ? entry * pivot : keep(name, entry * p);
  };
  const Factors factors{pivot, scaled("down", band.entry(-1)), scaled("up", band.entry(1)),
                        keep("spike", spike), measure_excess(band)};
  sweeps_.add_kernel(
      {.axes = band.axes(), .sweep = band.axis, .legs = {leg}, .folded_unless = factors.excess},
      band.when);
  return factors;
}

// An entry that points beyond an end is no part of the matrix.
ArrayId FoldedSolver::measure_excess(const Band& band) {
  constexpr double rounding = 1e-12;
  Expr excess = -(1 + rounding) * call(Function::Abs, band.entry(0));
  for (const Side side : both_sides) {
    const Expr size = call(Function::Abs, band.entry(outward(side)));
    const AxisGeometry& axis = sweeps_.system().geometry()[band.axis];
    const int fixed = axis.fixed_nodes(side);
    const Expr is_outermost = axis.is_periodic() ? 0 : axis.is_near_end(side, 0, fixed);
    excess += choose(is_outermost, 0, size);
  }
  const ArrayId largest = sweeps_.arrays().add({"excess", Role::Largest});
  sweeps_.add_kernel(formula_kernel("numbers", {}, {{largest, 0}}), band.when);
  sweeps_.add_kernel(formula_kernel("test for dominance", band.axes(),
                                    {{largest, call(Function::Max, excess, 0)}}),
                     band.when);
  return largest;
}

}  // namespace pdec
