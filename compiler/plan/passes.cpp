#include "compiler/plan/passes.h"

#include <algorithm>
#include <map>
#include <span>

#include "compiler/plan/halos.h"

namespace pdec {
namespace {

bool can_work_in_slabs(const Kernel& kernel, const Plan& plan) {
  return kernel.axes == plan.all_axes() && kernel.axes.size() > 1 && kernel.before == Offset{} &&
         kernel.after == Offset{} && !kernel.service && !kernel.has_levels();
}

// The most rows between a point of `reader` and a value that it reads of what `writer` writes.
int rows_apart(const Kernel& reader, const Kernel& writer, Op kind_of_read) {
  int rows = 0;
  for (const Expr read : reads_from(reader, writer, kind_of_read)) {
    const bool is_row_behind = kind_of_read == Op::Behind && reader.sweep == slab_axis;
    rows = std::max(rows, is_row_behind ? 1 : std::abs(read->offset[slab_axis]));
  }
  return rows;
}

// A carry across slabs has its final value only when the last slab is done.
bool reads_final_value(const Kernel& reader, const Kernel& writer, const Plan& plan) {
  const auto is_carry = [&](Expr load) { return plan.arrays[load->id].role == Role::Carry; };
  return writer.sweep == slab_axis && std::ranges::any_of(reads_from(reader, writer), is_carry);
}

// A kernel trails the others far enough to find its input ready, and to overwrite nothing that they
// still need. Nothing if no distance will do.
std::optional<int> lag_behind(const Pass& pass, const Kernel& kernel, const Plan& plan) {
  if (!can_work_in_slabs(kernel, plan) || !has_halos_for(pass, kernel, plan)) return std::nullopt;
  const std::optional<Direction> direction = kernel.direction_along(slab_axis);
  if (direction && pass.direction == opposite(*direction)) return std::nullopt;
  int lag = 0;
  for (std::size_t index = 0; index < pass.kernels.size(); ++index) {
    const Kernel& member = pass.kernels[index];
    const int stencil =
        std::max(rows_apart(kernel, member, Op::Load), rows_apart(member, kernel, Op::Load));
    // On a cycle, the first row needs the last.
    const bool wraps = stencil > 0 && plan.wraps(slab_axis);
    if (wraps || !can_work_in_slabs(member, plan)) return std::nullopt;
    if (member.iteration != kernel.iteration || reads_final_value(kernel, member, plan))
      return std::nullopt;
    const int rows = std::max(stencil, rows_apart(member, kernel, Op::Behind));
    lag = std::max(lag, pass.lags[index] + rows);
  }
  return lag;
}

void append(Pass& pass, const Kernel& kernel, int lag) {
  pass.kernels.push_back(kernel);
  pass.lags.push_back(lag);
  if (const auto direction = kernel.direction_along(slab_axis)) pass.direction = direction;
}

// The runtime looks at the field after a seam, so the next step must not have touched it.
bool can_overlap_steps(const Turn& turn, const Plan& plan) {
  const PerField<ArrayId> fields = plan.field_grids();
  const auto keeps_field = [&](const Kernel& kernel) {
    const std::vector<ArrayId> written = written_arrays(kernel);
    return can_work_in_slabs(kernel, plan) &&
           std::ranges::find_first_of(written, fields) == written.end();
  };
  return turn.iterations.empty() && plan.time && !plan.axes[slab_axis].axis.periodic &&
         std::ranges::all_of(turn.passes[turn.update_count].kernels, keeps_field);
}

std::span<const Pass> updates_of(const Turn& turn) {
  return std::span(turn.passes).first(turn.update_count);
}

// A seam runs after the clock has moved on, and the next step's tables have been filled.
bool can_wait_for_updates(const Kernel& kernel, const Turn& next) {
  const auto spoils_it = [&](const Pass& update) {
    return std::ranges::any_of(update.kernels, [&](const Kernel& filling) {
      return reads_what_is_written(kernel, filling);
    });
  };
  return !contains(kernel, Op::Time) && std::ranges::none_of(updates_of(next), spoils_it);
}

// Within a seam, the runtime has not yet moved the layers on. This says where the next step finds
// each grid that is about to move.
std::map<int, ArrayId> layers_in_seam(const Turn& turn, const MethodPlan& method,
                                      const Plan& plan) {
  std::map<int, ArrayId> moves;
  for (std::size_t field = 0; field < plan.fields.size(); ++field) {
    const ArrayId grid = plan.fields[field].grid;
    const ArrayId vacated = method.other_layer.empty() ? grid : method.other_layer[field];
    moves.insert({{grid, turn.results[field]}, {vacated, grid}, {turn.results[field], vacated}});
  }
  return moves;
}

}  // namespace

std::vector<Pass> group_into_passes(const std::vector<Kernel>& kernels, const Plan& plan) {
  std::vector<Pass> passes;
  for (const Kernel& kernel : kernels) {
    const std::optional<int> lag =
        passes.empty() ? std::nullopt : lag_behind(passes.back(), kernel, plan);
    if (!lag) passes.push_back({.has_slabs = can_work_in_slabs(kernel, plan)});
    append(passes.back(), kernel, lag.value_or(0));
  }
  return passes;
}

std::optional<Pass> with_kernels(const Pass& pass, const std::vector<Kernel>& kernels,
                                 const Plan& plan) {
  Pass other{.has_slabs = pass.has_slabs, .may_exchange_within = pass.may_exchange_within};
  for (const Kernel& kernel : kernels) {
    const std::optional<int> lag = other.kernels.empty() ? 0 : lag_behind(other, kernel, plan);
    if (!lag) return std::nullopt;
    append(other, kernel, *lag);
  }
  return other;
}

std::optional<Pass> join_steps(const Turn& turn, const Turn& next, const MethodPlan& method,
                               const Plan& plan) {
  if (!can_overlap_steps(turn, plan) || !can_overlap_steps(next, plan)) return std::nullopt;
  Pass seam = turn.passes.back();
  seam.may_exchange_within = method.staggers_ranks;
  const auto can_wait = [&](const Kernel& kernel) { return can_wait_for_updates(kernel, next); };
  if (!std::ranges::all_of(seam.kernels, can_wait)) return std::nullopt;
  const std::map<int, ArrayId> moves = layers_in_seam(turn, method, plan);
  const auto swapped = [&](ArrayId array) {
    return moves.contains(array) ? moves.at(array) : array;
  };
  for (Kernel kernel : next.passes[next.update_count].kernels) {
    rename_arrays(kernel, swapped);
    const std::optional<int> lag = lag_behind(seam, kernel, plan);
    if (!lag) return std::nullopt;
    append(seam, kernel, *lag);
  }
  return seam;
}

std::optional<ServiceId> middle_join(const Turn& turn, const Plan& plan) {
  if (!plan.is_cut(slab_axis) || turn.passes.size() != turn.update_count + 3) return std::nullopt;
  const std::optional<ServiceId> service =
      turn.passes[turn.update_count + 1].kernels.front().service;
  return service && plan.services[*service].kind == ServiceKind::SlabJoin ? service : std::nullopt;
}

bool is_worth_mirroring(const Turn& turn, const Plan& plan) {
  const bool is_in_place = std::ranges::find_first_of(plan.work, turn.results) == plan.work.end();
  const bool is_there_and_back =
      plan.cut ? middle_join(turn, plan).has_value() : turn.passes.size() == turn.update_count + 2;
  return !turn.fills_large_tables && can_overlap_steps(turn, plan) && is_in_place &&
         is_there_and_back && turn.passes.back().direction == Direction::Descending;
}

}  // namespace pdec
