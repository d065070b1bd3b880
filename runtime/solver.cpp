#include "runtime/solver.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/diagnosis.h"
#include "runtime/failure.h"
#include "runtime/readings.h"

namespace pdec::runtime {
namespace {

std::vector<double> given_values(const PdecDescriptor& descriptor, const Settings& settings) {
  std::vector<double> values;
  for (const PdecParameter& parameter :
       std::span(descriptor.parameters, descriptor.parameter_count)) {
    const auto given = settings.parameters.find(parameter.name);
    values.push_back(given == settings.parameters.end() ? NAN : given->second);
  }
  return values;
}

std::int64_t count_steps(const Storage& storage) {
  const PdecTime& time = storage.descriptor().time;
  check_interval(storage.scalar(time.from_id), storage.scalar(time.to_id), time.name, time.site);
  return checked_count(storage.scalar(time.steps_id), 1, "the number of steps", time.steps_site);
}

std::int64_t count_points(const Storage& storage) {
  std::int64_t count = 1;
  for (const Axis& axis : storage.axes()) count *= axis.points().size();
  return count;
}

// On a grid that fits in one core's cache, handing rows from core to core costs more than it saves.
int choose_threads(const Storage& storage, int requested) {
  constexpr std::int64_t points_per_thread = 250'000;
  if (requested > 0) return requested;
  if (storage.axis_count() == 1) return 1;
  return static_cast<int>(
      std::clamp<std::int64_t>(count_points(storage) / points_per_thread, 1, available_cores()));
}

}  // namespace

Solver::Solver(const PdecDescriptor& descriptor, const Settings& settings)
    : descriptor_(descriptor),
      storage_(descriptor, given_values(descriptor, settings)),
      step_count_(count_steps(storage_)),
      scheduler_(storage_, choose_threads(storage_, settings.threads)) {
  const FlushSubnormals flush;
  storage_.scalar(descriptor.time.now_id) = storage_.scalar(descriptor.time.from_id);
  check_constant_positions(storage_);
  prepare_series();
  check_objections();
  if (scheduler_.run({descriptor.setup, static_cast<std::size_t>(descriptor.setup_count)}))
    check_field();
  extend_series();
}

void Solver::prepare_series() {
  for (const PdecOutput& output : outputs()) {
    if (output.kind != PDEC_PRINT || output.every_id == PDEC_NONE) continue;
    const std::int64_t every =
        checked_count(storage_.scalar(output.every_id), 1, "the number of steps after 'every'",
                      output.every_site);
    const std::int64_t length = step_count_ / every + 1;
    check_memory(2 * sizeof(double) * static_cast<double>(length), "this series",
                 output.every_site);
    Series& series = series_.emplace_back(Series{&output, every, {}, {}});
    series.times.reserve(length);
    series.values.reserve(length);
  }
}

void Solver::advance(std::int64_t steps) {
  const FlushSubnormals flush;
  const std::int64_t stop = step_ + std::min(steps, step_count_ - step_);
  bool is_begun = false;  // by the seam of the step before
  bool is_suspect = false;
  while (step_ < stop) {
    const PdecTurn& turn = descriptor_.turns[step_ % descriptor_.turn_count];
    std::span passes(turn.passes, turn.pass_count);
    if (is_begun) passes = passes.subspan(1);
    const bool begins_next = turn.seam != nullptr && step_ + 1 < stop && !passes.empty();
    if (begins_next) passes = passes.first(passes.size() - 1);
    // If the seam held all of this step, its suspicion stands.
    const bool is_taken = is_begun && turn.pass_count == 1;
    if (!is_taken) is_suspect = scheduler_.run(passes);
    if (begins_next) is_suspect |= scheduler_.run({turn.seam, 1});
    is_begun = begins_next;
    finish_step();
    check_objections();
    if (is_suspect) check_field();
    extend_series();
  }
}

void Solver::finish_step() {
  const PdecTime& time = descriptor_.time;
  storage_.swap_arrays(descriptor_.field_id, descriptor_.result_id);
  ++step_;
  const double elapsed = static_cast<double>(step_) * storage_.scalar(time.step_id);
  storage_.scalar(time.now_id) =
      step_ == step_count_ ? storage_.scalar(time.to_id) : storage_.scalar(time.from_id) + elapsed;
}

// A kernel's suspicion may come from the padding, so the field itself decides.
void Solver::check_field() const {
  const std::optional<std::string> place = find_not_finite(storage_, descriptor_.field_id);
  if (!place) return;
  std::string cause = "its start value is not finite there";
  if (step_ > 0) {
    cause = find_bad_table(storage_).value_or(
        "the values overflowed: if the equation does not grow so fast, the scheme is unstable at "
        "this step size");
  }
  throw Failure(
      Failure::Kind::RunFailed, descriptor_.field_site,
      fmt::format("'{}' is not finite {}, at {}", descriptor_.field_name, moment(), *place), cause);
}

// After the start, only those that depend on time.
void Solver::check_objections() {
  for (const PdecOutput& output : outputs()) {
    if (output.kind != PDEC_OBJECTION || (step_ > 0 && output.every_id == PDEC_NONE)) continue;
    if (evaluate_output(output, storage_) == 0) continue;
    const std::string when = step_ == 0 ? "" : ", " + moment();
    throw Failure(Failure::Kind::BadProgram, output.site, output.name + when, output.help);
  }
}

void Solver::extend_series() {
  for (Series& series : series_) {
    if (step_ % series.every != 0) continue;
    series.times.push_back(time());
    series.values.push_back(value(*series.output));
  }
}

double Solver::value(const PdecOutput& output) {
  const FlushSubnormals flush;
  const double result = evaluate_output(output, storage_);
  if (std::isfinite(result)) return result;
  const char* what = output.kind == PDEC_PRINT ? "the print" : "the error of";
  throw Failure(Failure::Kind::RunFailed, output.site,
                fmt::format("{} '{}' is not finite {}", what, output.name, moment()));
}

std::string Solver::moment() const {
  return fmt::format("at step {} ({} = {:g})", step_, descriptor_.time.name, time());
}

std::int64_t Solver::point_count() const { return count_points(storage_); }

std::vector<double> Solver::unknowns() const {
  const std::uint32_t axes = descriptor_.arrays[descriptor_.field_id].axes;
  const PdecBox box = storage_.unknowns(axes);
  std::vector<double> values;
  if (is_empty(box)) return values;
  for_each_point(box, storage_.axis_count(), [&](const Point& point) {
    values.push_back(storage_.value(descriptor_.field_id, point));
  });
  return values;
}

}  // namespace pdec::runtime
