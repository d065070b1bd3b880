#include "compiler/plan/plan_printer.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "compiler/plan/halos.h"
#include "compiler/plan/row_pairs.h"
#include "compiler/plan/slides.h"
#include "compiler/plan/streams.h"

namespace pdec {
namespace {

std::string_view direction_name(Direction direction) {
  return direction == Direction::Ascending ? "ascending" : "descending";
}

// The arrays as large as the grid that a pass fetches from memory and sends back to it.
struct Traffic {
  std::set<int> read;
  std::set<int> written;

  std::size_t bytes() const { return sizeof(double) * (read.size() + written.size()); }
};

Traffic traffic_of(const Pass& pass, const Plan& plan) {
  Traffic traffic;
  const auto is_large = [&](int id) { return plan.arrays[id].axes == plan.all_axes(); };
  for (const Kernel& kernel : pass.kernels) {
    for (const Expr load : find_all(kernel, Op::Load)) {
      if (is_large(load->id) && !traffic.written.contains(load->id)) traffic.read.insert(load->id);
    }
    for (const ArrayId array : written_arrays(kernel)) {
      if (is_large(array)) traffic.written.insert(array);
    }
  }
  return traffic;
}

std::string array_list(const std::set<int>& arrays, const Plan& plan) {
  std::vector<std::string> names;
  names.reserve(arrays.size());
  for (const int id : arrays) names.push_back(plan.arrays[id].name);
  return names.empty() ? "no grid" : fmt::to_string(fmt::join(names, ", "));
}

std::string vectorization_of(const Kernel& kernel, const Names& names) {
  if (kernel.service) return "by the runtime";
  if (kernel.axes.empty()) return "scalar";
  const std::string& last = names.axes[kernel.axes.last()];
  if (!kernel.sweeps_contiguous_axis()) return "vectors along " + last;
  if (kernel.has_levels() || kernel.is_lowered || kernel.is_triangular())
    return "point by point along " + last;
  if (kernel.folded_unless)
    return "vectors across the blocks of a single line, through register transposes";
  if (kernel.axes.size() == 1) return "a single line";
  return fmt::format("vectors across lines, along {}, through register transposes",
                     names.axes[kernel.row_axis()]);
}

std::string reuse_text(const Kernel& kernel, const Plan& plan) {
  if (takes_rows_in_pairs(kernel)) return "; two rows at once";
  return kernel.borrowed ? "; its tiles wait in " + plan.arrays[*kernel.borrowed].name : "";
}

std::string slides_text(const Kernel& kernel, const Plan& plan) {
  const std::size_t count = slides_of(kernel, plan.arrays).size();
  if (count == 0) return "";
  return fmt::format("; {} computed once and shifted",
                     count == 1 ? "a sum is" : fmt::format("{} sums are", count));
}

std::string slabs_text(const Pass& pass, const Plan& plan) {
  if (!pass.has_slabs) return "";
  std::set<int> prefetched;
  for (const Stream& stream : streams_of(pass, plan)) prefetched.insert(stream.array);
  const bool is_pipeline = pass.direction || pass.lags.back() > 0;
  std::string text =
      fmt::format("    in slabs of {}, which threads take {}", plan.names.axes.front(),
                  is_pipeline ? "as a pipeline" : "side by side");
  if (!prefetched.empty())
    text += "; beyond the cache, it prefetches " + array_list(prefetched, plan);
  return text + "\n";
}

std::string halos_text(const Pass& pass, const Plan& plan) {
  const std::vector<ArrayId> grids = halo_grids(pass.kernels, plan);
  if (grids.empty()) return "";
  const bool is_relay = relay_of(pass.kernels.front(), plan) != 0;
  return fmt::format("    neighbours exchange their rows of {}{}\n",
                     array_list({grids.begin(), grids.end()}, plan),
                     is_relay ? ", and the ranks take it one after the other" : "");
}

std::string cut_summary(const Plan& plan) {
  if (!plan.cut) return "";
  return fmt::format("  ranks: {}, each with a slab of {} or more rows of {}\n", plan.cut->ranks,
                     plan.cut->fewest_rows(), plan.names.axes[plan.cut->axis]);
}

std::string pass_summary(const Pass& pass, int number, const Plan& plan) {
  const Traffic traffic = traffic_of(pass, plan);
  std::string text = fmt::format("  pass {}", number);
  if (pass.kernels.front().iteration) text += ", in each round of an iteration";
  if (pass.direction) {
    text += fmt::format(", {} in {}", direction_name(*pass.direction), plan.names.axes.front());
  }
  text += fmt::format(": reads {}; writes {}; {} bytes a point\n", array_list(traffic.read, plan),
                      array_list(traffic.written, plan), traffic.bytes());
  text += halos_text(pass, plan);
  for (const Kernel& kernel : pass.kernels) {
    for (const Leg& leg : kernel.legs) text += fmt::format("    {}\n", leg.label);
    text += fmt::format("      ({}{}{})\n", vectorization_of(kernel, plan.names),
                        reuse_text(kernel, plan), slides_text(kernel, plan));
  }
  if (pass.alone) {
    text += fmt::format("    on one thread, the back substitution along {} joins the next loop\n",
                        plan.names.axes.front());
  }
  return text + slabs_text(pass, plan);
}

std::string seam_summary(const Turn& turn, const Plan& plan, std::size_t bytes) {
  std::string text;
  if (turn.seam && turn.passes.size() == turn.update_count + 1) {
    text += "  two steps run as one pass\n";
    bytes = traffic_of(*turn.seam, plan).bytes() / 2;
  } else if (turn.seam) {
    text += "  the last pass and the next step's first run as one\n";
    bytes += traffic_of(*turn.seam, plan).bytes();
    bytes -= traffic_of(turn.passes[turn.update_count], plan).bytes() +
             traffic_of(turn.passes.back(), plan).bytes();
  }
  return text + fmt::format("  in all: {} bytes a point and step\n", bytes);
}

std::string passes_summary(const Turn& turn, const Plan& plan) {
  std::string text;
  int number = 0;
  std::size_t bytes = 0;
  for (const Pass& pass : turn.passes) {
    const Kernel& first = pass.kernels.front();
    if (first.service && plan.services[*first.service].is_between_ranks()) {
      text += fmt::format("  between the ranks: {}\n", first.legs.front().label);
    } else if (first.axes == plan.all_axes()) {
      text += pass_summary(pass, ++number, plan);
      bytes += traffic_of(pass, plan).bytes();
    } else {
      const std::string over = first.axes.empty() ? "" : " in " + to_text(first.axes, plan.names);
      text += fmt::format("  update {}{}\n", first.legs.front().label, over);
    }
  }
  return text + seam_summary(turn, plan, bytes);
}

std::string memory_summary(const Plan& plan) {
  std::set<int> grids;
  std::map<AxisSet, int> tables;
  for (int id = 0; id < std::ssize(plan.arrays.all()); ++id) {
    if (plan.arrays[id].role == Role::Grid) grids.insert(id);
    const bool is_table =
        plan.arrays[id].role == Role::Table || plan.arrays[id].role == Role::Folded;
    if (is_table) ++tables[plan.arrays[id].axes];
  }
  std::string text = fmt::format("  grids: {}\n", array_list(grids, plan));
  for (const auto& [axes, count] : tables) {
    text += fmt::format("  tables in {}: {}\n", to_text(axes, plan.names), count);
  }
  return text;
}

std::string kernel_text(const Kernel& kernel, const Names& names) {
  std::string text;
  for (const Leg& leg : kernel.legs) {
    text += fmt::format("  {}", leg.label);
    if (!kernel.axes.empty()) text += fmt::format(", for all {}", to_text(kernel.axes, names));
    if (kernel.sweep) {
      text += fmt::format(", {} in {}", direction_name(leg.direction), names.axes[*kernel.sweep]);
    }
    text += ":\n";
    for (const Recurrence& recurrence : leg.recurrences) {
      const std::string start =
          recurrence.start.is_number(0) ? "" : ", from " + to_text(recurrence.start, names);
      text += fmt::format("    {} = {}{}\n", names.recurrences[recurrence.id],
                          to_text(recurrence.value, names), start);
    }
    for (const Store& store : leg.stores) {
      const std::string value = leg.service ? "other ranks" : to_text(store.value, names);
      text += fmt::format("    {} <- {}\n", names.arrays[store.array], value);
    }
  }
  return text;
}

std::string notes_text(const std::string& title, const Turn& turn) {
  std::string text = title + "\n";
  for (const std::string& note : turn.notes) text += fmt::format("  {}\n", note);
  return text;
}

std::string passes_text(const std::string& title, const std::vector<Pass>& passes,
                        const Names& names) {
  std::string text;
  for (const Pass& pass : passes) {
    text += title + ", a pass:\n";
    for (const Kernel& kernel : pass.kernels) text += kernel_text(kernel, names);
  }
  return text;
}

std::string method_kernels(const MethodPlan& method, const std::string& unit, const Names& names) {
  std::string text;
  if (!method.firsts.empty())
    text += passes_text("the first " + unit, method.firsts.front().passes, names);
  const std::vector<Turn>& turns = method.turns;
  if (turns.size() == 1) return text + passes_text("each " + unit, turns.front().passes, names);
  return text + passes_text(unit + "s 1, 3, ...", turns.front().passes, names) +
         passes_text(unit + "s 2, 4, ...", turns.back().passes, names);
}

}  // namespace

std::string plan_summary(const Plan& plan) {
  const MethodPlan& solve = plan.solve;
  const Turn& turn = solve.turns.front();
  const std::string legend =
      plan.is_linear
          ? "As computed (F[j](t, Y) is A[j]*Y + b[j](t); Δ marks a stage's change):"
          : "As computed (F[j](t, Y) is A[j]*Y + b[j](t) + N[j](t, Y), and J[j] its linearization; "
            "Δ marks a change, and ' an iterate):";
  std::string text = notes_text(legend, turn);
  if (!solve.firsts.empty()) text += notes_text("In the first step:", solve.firsts.front());
  if (plan.start)
    text += notes_text("In a substep of the start:", plan.start->method.turns.front());
  text += "\nPasses of a step (each line is one loop; '+' joins what is fused in it):\n";
  text += passes_summary(turn, plan);
  if (solve.turns.size() > 1 && solve.turns.back().notes != turn.notes) {
    text += "  every second step takes the parts in reverse order\n";
  } else if (solve.turns.size() > 1) {
    text += fmt::format("  every second step takes {} the other way\n", plan.names.axes.front());
  }
  if (solve.staggers_ranks)
    text += "  so does every second rank, so that neighbours meet at their faces\n";
  if (!plan.events.empty())
    text += "  at an event, tables and factors are made again if the step changes\n";
  return text + "\nMemory:\n" + cut_summary(plan) + memory_summary(plan);
}

std::string kernels_text(const Plan& plan) {
  std::string text = passes_text("setup", plan.start_values, plan.names);
  text += passes_text("setup", plan.start_slopes, plan.names);
  text += passes_text("setup", plan.setup, plan.names);
  if (plan.start) text += method_kernels(plan.start->method, "substep", plan.names);
  text += method_kernels(plan.solve, "step", plan.names);
  for (const EventPlan& event : plan.events)
    text += passes_text("an event", event.passes, plan.names);
  if (plan.steady) text += passes_text("the residual", plan.steady->residual.passes, plan.names);
  return text;
}

}  // namespace pdec
