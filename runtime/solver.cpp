#include "runtime/solver.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "runtime/events.h"
#include "runtime/failure.h"
#include "runtime/memory.h"
#include "runtime/numbers.h"
#include "runtime/readings.h"
#include "runtime/rows.h"
#include "runtime/subnormals.h"

namespace pdec::runtime {
namespace {

// A projection does not look at what it writes.
bool projects_start_values(const PdecDescriptor& descriptor) {
  const std::span services(descriptor.services, descriptor.service_count);
  return std::ranges::count(services, PDEC_PROJECTION, &PdecService::kind) > 0;
}

// On a grid that fits in one core's cache, handing rows from core to core costs more than it saves.
int choose_threads(const Storage& storage, int requested) {
  constexpr std::int64_t points_per_thread = 60'000;
  if (requested > 0) return requested;
  if (storage.axis_count() == 1) return 1;
  // A launcher may have bound each rank to cores of its own, or none of them.
  const Ranks& ranks = storage.ranks();
  const int share =
      static_cast<int>(std::thread::hardware_concurrency()) / ranks.count_on_machine();
  const int cores = std::min(available_cores(), std::max(1, share));
  return static_cast<int>(std::clamp<std::int64_t>(
      point_count(storage.all_points()) / ranks.count() / points_per_thread, 1, cores));
}

}  // namespace

Solver::Solver(const PdecDescriptor& descriptor, Given given, int threads)
    : descriptor_(descriptor),
      storage_(descriptor, fitted(descriptor, std::move(given))),
      scheduler_(storage_, choose_threads(storage_, threads)),
      stepper_(storage_, scheduler_) {
  const FlushSubnormals flush;
  measure_spreads(storage_, scheduler_);
  check_constant_positions(storage_);
  prepare_series();
  const bool is_suspect =
      scheduler_.run(std::span(descriptor.start_values, descriptor.start_value_count));
  prepare_start(is_suspect || projects_start_values(descriptor));
  if (!timeline().has_events_at(0)) return;
  apply_events(storage_, scheduler_, stepper_);
  prepare_start(false);
}

// All that follows from the start values.
void Solver::prepare_start(bool is_suspect) {
  std::vector<std::int32_t> grids;
  for (const PdecField& field : storage_.fields()) grids.push_back(field.grid_id);
  scheduler_.exchange_halos(grids);  // for the matrices of a nonlinear problem
  scheduler_.run(std::span(descriptor_.start_slopes, descriptor_.start_slope_count));
  measure_numbers(storage_, timeline());
  check_objections();
  if (ranks().any(is_suspect)) check_start_values();
  stepper_.set_step_size(timeline().pieces().front().dt);
  if (descriptor_.steady != nullptr) steady_.emplace(storage_, scheduler_, stepper_.step_count());
  for (Series& series : series_) {
    series.times.clear();
    series.values.clear();
  }
  extend_series();
  if (storage_.is_cut()) outline_ = storage_.outline();
}

void Solver::prepare_series() {
  for (const PdecOutput& output : outputs()) {
    if (output.kind != PDEC_PRINT || output.every_id == PDEC_NONE) continue;
    const std::int64_t every =
        checked_count(storage_.scalar(output.every_id), 1, "the number of steps after 'every'",
                      output.every_site);
    const std::int64_t length =
        descriptor_.steady != nullptr ? 1 : stepper_.step_count() / every + 1;
    check_memory(2 * sizeof(double) * static_cast<double>(length), "this series",
                 output.every_site);
    Series& series = series_.emplace_back(Series{&output, every, {}, {}});
    series.times.reserve(length);
    series.values.reserve(length);
  }
}

void Solver::advance(std::int64_t steps) {
  const FlushSubnormals flush;
  const std::int64_t stop = steps_taken() + std::min(steps, stepper_.step_count() - steps_taken());
  while (steps_taken() < stop && !is_finished()) take_step(steps_taken() + 1 < stop);
}

void Solver::take_step(bool is_followed) {
  bool is_suspect = false;
  try {
    is_suspect = stepper_.take_step(is_followed);
  } catch (const Failure& failure) {
    const std::string message = fmt::format("{}, in step {}", failure.what(), steps_taken() + 1);
    throw Failure(failure.kind(), failure.site(), message, failure.help());
  }
  check_objections();
  if (is_suspect) check_fields();
  if (timeline().has_events_at(steps_taken())) apply_events(storage_, scheduler_, stepper_);
  if (steady_) steady_->update(steps_taken());
  extend_series();
}

void Solver::set_threads(int threads, Sharing sharing) {
  scheduler_.set_threads(choose_threads(storage_, threads), sharing);
}

void Solver::read(const PdecOutput& view, const RowSink& take) {
  read_own_part(view, [&](std::int64_t /*position*/, std::span<const double> row) { take(row); });
}

void Solver::read_own_part(const PdecOutput& view, const PlacedSink& take) {
  const FlushSubnormals flush;
  read_view(view, storage_, scheduler_, take);
}

// In the middle of a run a wave keeps its velocity, and any other scheme with three layers begins
// again with its `first`. A steady problem has a new first guess.
void Solver::set_field(int field, std::span<const double> values) {
  const FlushSubnormals flush;
  const Numbering stored(storage_);
  const Numbering all_points(storage_, storage_.all_points());
  const std::vector<bool> are_unknown = find_unknowns(storage_, field);
  const bool moves_prev = descriptor_.time_order == 2 && !stepper_.is_at_beginning();
  std::vector<Layer> moved = layers();
  std::erase_if(moved, [&](const Layer& layer) { return layer.field != field; });
  if (!moves_prev) moved.resize(1);
  bool is_changed = false;
  for (std::int64_t number = 0; number < stored.size(); ++number) {
    if (!are_unknown[number]) continue;
    const Point point = stored.point_of(number);
    const double value = values[all_points.number_of(point)];
    const double change =
        value - std::exchange(*storage_.address(moved.front().grid, point), value);
    is_changed = is_changed || change != 0;
    for (const Layer& other : std::span(moved).subspan(1))
      *storage_.address(other.grid, point) += change;
  }
  for (const Layer& layer : moved) storage_.wrap_rows(layer.grid);
  if (steady_) stepper_.go_to(0, 0);
  if (steps_taken() == 0) return prepare_start(false);
  if (is_changed && !moves_prev) stepper_.go_to(steps_taken(), steps_taken());
}

std::vector<Layer> Solver::layers() const {
  std::vector<Layer> all;
  for (int index = 0; index < descriptor_.field_count; ++index) {
    const PdecField& field = descriptor_.fields[index];
    const auto add = [&](const char* kind, std::int32_t grid) {
      all.push_back({kind + std::string(field.name), index, grid});
    };
    add("", field.grid_id);
    if (const std::int32_t* others = descriptor_.solve->other_ids) add("prev ", others[index]);
    if (const PdecStart* start = descriptor_.start;
        start != nullptr && start->method->other_ids != nullptr) {
      add("start's prev ", start->method->other_ids[index]);
    }
    if (field.multiplier_id != PDEC_NONE) add("multiplier of ", field.multiplier_id);
  }
  return all;
}

Progress Solver::progress() const {
  Progress now{steps_taken(), stepper_.origin(), scheduler_.fallbacks()};
  if (steady_) now.steady = steady_->progress();
  for (const Series& series : series_)
    now.series[series.output->name] = {series.times, series.values};
  return now;
}

void Solver::go_to(const Progress& progress,
                   const std::function<void(const Layer&, Storage&)>& fill) {
  const FlushSubnormals flush;
  for (const Layer& layer : layers()) {
    fill(layer, storage_);
    storage_.wrap_rows(layer.grid);
  }
  stepper_.go_to(progress.steps, progress.origin);
  if (timeline().pieces().size() > 1)
    stepper_.set_step_size(timeline().piece_of(progress.steps).dt);
  scheduler_.fall_back(progress.fallbacks);
  if (steady_) steady_->go_to(progress.steady);
  for (Series& series : series_) {
    const auto old = progress.series.find(series.output->name);
    std::tie(series.times, series.values) =
        old == progress.series.end() ? decltype(old->second)() : old->second;
  }
}

void Solver::take_over(const Solver& other) {
  const std::vector<Layer> sources = other.layers();
  go_to(other.progress(), [&](const Layer& layer, Storage& storage) {
    storage.copy_grid(other.storage_, std::ranges::find(sources, layer.name, &Layer::name)->grid,
                      layer.grid);
  });
}

bool Solver::is_finished() const {
  return steady_ ? steady_->progress().is_reached : steps_taken() == stepper_.step_count();
}

std::int64_t Solver::step_count() const {
  return steady_ ? steady_->expected_steps(steps_taken()) : stepper_.step_count();
}

void Solver::check_start_values() const {
  for (int index = 0; index < descriptor_.field_count; ++index) {
    const PdecField& field = descriptor_.fields[index];
    check_finite(field, field.grid_id, "its start value is not finite there", Within::Grid);
    if (const std::int32_t* velocities = descriptor_.solve->other_ids) {
      check_finite(field, velocities[index], "its start velocity is not finite there",
                   Within::Grid);
    }
  }
}

// A kernel's suspicion may come from the padding, so the fields themselves decide. Each rank
// looks at its own slab, so that a step need not wait for all. Of several that fail in one step,
// one that knows the cause speaks.
void Solver::check_fields() const {
  for (const PdecField& field : storage_.fields()) {
    if (!find_not_finite(storage_, field.grid_id, Within::OwnSlab)) continue;
    std::string cause = steady_ ? "the values overflowed: the iteration diverges"
                                : "the values overflowed: if the equation does not grow so fast, "
                                  "the scheme is unstable at this step size";
    if (descriptor_.is_linear == 0)
      cause += "; or a nonlinear term or condition has no value there";
    const std::optional<std::string> table = find_bad_table(storage_, Within::OwnSlab);
    ranks().number_failure(static_cast<double>(steps_taken()) + (table ? 0 : 0.5));
    check_finite(field, field.grid_id, table.value_or(cause), Within::OwnSlab);
  }
}

void Solver::check_finite(const PdecField& field, int grid, const std::string& cause,
                          Within within) const {
  const std::optional<std::string> place = find_not_finite(storage_, grid, within);
  if (!place) return;
  throw Failure(Failure::Kind::RunFailed, field.site,
                fmt::format("'{}' is not finite {}, at {}", field.name, moment(), *place), cause);
}

// After the start, only those that depend on time or on the solution.
void Solver::check_objections() {
  for (const PdecOutput& output : outputs()) {
    if (output.kind != PDEC_OBJECTION || (steps_taken() > 0 && output.every_id == PDEC_NONE))
      continue;
    if (evaluate_output(output, storage_, scheduler_) == 0) continue;
    const std::string when = steps_taken() == 0 ? "" : ", " + moment();
    throw Failure(Failure::Kind::BadProgram, output.site, output.name + when, output.help);
  }
}

void Solver::extend_series() {
  for (Series& series : series_) {
    if (steps_taken() % series.every != 0) continue;
    series.times.push_back(time_or_step());
    series.values.push_back(value(*series.output));
  }
}

double Solver::value(const PdecOutput& output) {
  const FlushSubnormals flush;
  const double result = evaluate_output(output, storage_, scheduler_);
  if (std::isfinite(result)) return result;
  const char* what = output.kind == PDEC_PRINT ? "the print" : "the error of";
  throw Failure(Failure::Kind::RunFailed, output.site,
                fmt::format("{} '{}' is not finite {}", what, output.name, moment()));
}

std::string Solver::moment() const {
  std::string step = fmt::format("at step {}", steps_taken());
  if (descriptor_.time == nullptr) return step;
  return fmt::format("{} ({} = {:g})", step, descriptor_.time->name, time());
}

std::int64_t Solver::point_count() const { return runtime::point_count(storage_.all_points()); }

std::vector<double> Solver::unknowns(int field) const {
  const PdecField& own = descriptor_.fields[field];
  const Numbering numbering(storage_, storage_.unknowns_of(own));
  std::vector<double> values(numbering.size());
  numbering.gather(storage_, {&own.grid_id, 1}, values);
  return values;
}

// A region's own values lie between its neighbours, where the stored zeros would not.
Snapshot Solver::snapshot(int field) {
  Snapshot snapshot{.axes = axes(), .values = unknowns(field)};
  for (int axis = 0; axis < storage_.axis_count(); ++axis) {
    snapshot.unknowns.push_back(
        storage_.points_between(descriptor_.fields[field].fixed_ends, axis));
  }
  if (descriptor_.activity == PDEC_NONE || snapshot.values.empty()) return snapshot;
  std::vector<double> all;
  read(outputs().last(descriptor_.field_count)[field],
       [&](std::span<const double> row) { all.insert(all.end(), row.begin(), row.end()); });
  const Numbering all_points(storage_, storage_.all_points());
  auto value = snapshot.values.begin();
  for_each_point(storage_.unknowns_of(descriptor_.fields[field]), storage_.axis_count(),
                 [&](const Point& point) { *value++ = all[all_points.number_of(point)]; });
  return snapshot;
}

}  // namespace pdec::runtime
