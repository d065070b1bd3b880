#include "runtime/built_solver.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/processor.h"

namespace pdec::runtime {
namespace {

Failure bad_request(const std::string& message, const std::string& help = {}) {
  return {Failure::Kind::BadRequest, PDEC_NONE, message, help};
}

// The position of a name among the items for which `is_listed` holds.
template <typename Item, typename Test>
int find_name(std::span<const Item> items, std::string_view name, std::string_view kind,
              Test is_listed) {
  for (const Item& item : items) {
    if (is_listed(item) && item.name == name) return static_cast<int>(&item - items.data());
  }
  std::string names;
  for (const Item& item : items) {
    if (is_listed(item)) names += fmt::format("{}{}", names.empty() ? "" : ", ", item.name);
  }
  throw bad_request(fmt::format("there is no {} '{}'", kind, name),
                    fmt::format("the program has {}", names.empty() ? "none" : names));
}

template <typename Item>
int find_name(const Item* items, int count, std::string_view name, std::string_view kind) {
  return find_name(std::span(items, count), name, kind, [](const Item&) { return true; });
}

void check_count(std::size_t given, std::int64_t needed, std::string_view name) {
  if (given == static_cast<std::size_t>(needed)) return;
  throw bad_request(fmt::format("'{}' has {} values, but the count is {}", name, needed, given));
}

void check_values(std::span<const double> values, std::string_view name) {
  const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
  if (bad == values.end()) return;
  throw bad_request(
      fmt::format("value {} for '{}' is not finite: it is {}", bad - values.begin(), name, *bad));
}

formats::SharedGridded gridded_of(const PdecValues& held, const PdecInput& input) {
  formats::Gridded gridded{{held.shape, held.shape + held.rank}};
  gridded.values.assign(held.values, held.values + formats::count_of(gridded.shape));
  if (input.kind == PDEC_TABLE) {
    const double* knots = held.knots;
    for (const std::int64_t count : gridded.shape) {
      gridded.knots.emplace_back(knots, knots + count);
      knots += count;
    }
  }
  return std::make_shared<const formats::Gridded>(std::move(gridded));
}

Given given_by(const PdecManifest& manifest) {
  const PdecDescriptor& descriptor = *manifest.descriptor;
  Given given{{manifest.given, manifest.given + descriptor.parameter_count}};
  for (int index = 0; index < descriptor.input_count; ++index)
    given.inputs.push_back(gridded_of(manifest.inputs[index], descriptor.inputs[index]));
  return given;
}

}  // namespace

const char* place_of(const Failure& failure, const PdecManifest& manifest) {
  return failure.site() == PDEC_NONE ? "" : manifest.places[failure.site()];
}

BuiltSolver::BuiltSolver(const PdecManifest& manifest)
    : manifest_(manifest), descriptor_(*manifest.descriptor), built_(given_by(manifest)) {}

void BuiltSolver::change(Given given) {
  check_processor(manifest_);
  check_parameters(given);
  if (misfit(descriptor_, given) != nullptr) {
    grid_ = std::make_unique<Storage>(descriptor_, given);
    solver_.reset();
  } else {
    solver_ = std::make_unique<Solver>(descriptor_, given, threads_);
    grid_.reset();
  }
  given_ = std::move(given);
  spoilt_by_ = nullptr;
  has_own_values_ = true;
}

void BuiltSolver::check_parameters(const Given& given) const {
  const std::vector<double> built = constants_of(descriptor_, built_);
  const std::vector<double> wanted = constants_of(descriptor_, given);
  for (const PdecParameter& parameter :
       std::span(descriptor_.parameters, descriptor_.parameter_count)) {
    const double value = wanted[parameter.value_id];
    if (std::isfinite(value)) continue;
    throw Failure(Failure::Kind::BadProgram, PDEC_NONE,
                  fmt::format("'{}' is not finite: it is {}", parameter.name, value));
  }
  for (const PdecDecision& decision :
       std::span(descriptor_.decisions, descriptor_.decision_count)) {
    if (std::abs(wanted[decision.value_id] - built[decision.value_id]) <= 1e-9) continue;
    throw Failure(
        Failure::Kind::BadRequest, decision.site,
        fmt::format("this would change {}, which shaped the code and is fixed", decision.what),
        "build the solver again, with '--set'");
  }
}

int BuiltSolver::parameter_named(std::string_view name) const {
  return find_name(descriptor_.parameters, descriptor_.parameter_count, name, "param");
}

void BuiltSolver::set(std::string_view parameter, double value) {
  Given changed = given_;
  changed.parameters[parameter_named(parameter)] = value;
  if (!std::isfinite(value))
    throw bad_request(fmt::format("'{}' must be finite, but is {}", parameter, value));
  try {
    change(std::move(changed));
  } catch (const Failure& failure) {
    throw Failure(failure.kind(), failure.site(),
                  fmt::format("cannot set '{}' to {}: {}", parameter, value, failure.what()),
                  failure.help());
  }
}

void BuiltSolver::set_data(std::string_view name, std::span<const double> values) {
  const std::span inputs(descriptor_.inputs, descriptor_.input_count);
  const int index = find_name(inputs, name, "data",
                              [](const PdecInput& input) { return input.kind != PDEC_POSITIONS; });
  check_processor(manifest_);
  formats::Gridded gridded{.shape = given_.inputs[index]->shape,
                           .knots = given_.inputs[index]->knots};
  if (inputs[index].kind == PDEC_DATA)
    gridded.shape = needed_shape(inputs[index], descriptor_, constants_of(descriptor_, given_));
  check_count(values.size(), formats::count_of(gridded.shape), name);
  check_values(values, name);
  gridded.values.assign(values.begin(), values.end());
  Given changed = given_;
  changed.inputs[index] = std::make_shared<const formats::Gridded>(std::move(gridded));
  change(std::move(changed));
}

void BuiltSolver::set_field(std::string_view field, std::span<const double> values) {
  const int index = find_name(descriptor_.fields, descriptor_.field_count, field, "field");
  check_count(values.size(), solver().point_count(), field);
  check_values(values, field);
  if (spoilt_by_) change(given_);
  has_own_values_ = false;
  change_state([&] { solver_->set_field(index, values); });
}

void BuiltSolver::set_threads(int threads) {
  if (threads < 0 || threads > most_threads) {
    throw bad_request(
        fmt::format("the number of threads must be from 0 to {}, but is {}", most_threads, threads),
        "0 takes as many as the work can use");
  }
  if (solver_) solver_->set_threads(threads);
  threads_ = threads;
}

void BuiltSolver::advance(std::int64_t steps) {
  if (steps < 0)
    throw bad_request(fmt::format("the number of steps must be 0 or more, but is {}", steps));
  Solver& started = unspoilt_solver();
  change_state([&] { started.advance(steps); });
}

// A sparse solve allocates in its first step. If that fails, nothing is lost by starting again.
template <typename Action>
void BuiltSolver::change_state(const Action& action) {
  try {
    action();
  } catch (const std::bad_alloc&) {
    if (has_own_values_ && solver_->steps_taken() == 0) {
      solver_.reset();
    } else {
      spoilt_by_ = std::current_exception();
    }
    throw;
  } catch (...) {
    spoilt_by_ = std::current_exception();
    throw;
  }
}

Solver& BuiltSolver::solver() {
  if (!solver_ && !grid_) change(given_);
  if (!solver_) fitted(descriptor_, given_);  // it throws, and says what does not fit
  return *solver_;
}

Solver& BuiltSolver::unspoilt_solver() {
  if (spoilt_by_) std::rethrow_exception(spoilt_by_);
  return solver();
}

const Axis& BuiltSolver::axis(int index) {
  if (index >= 0 && index < descriptor_.axis_count)
    return (grid_ ? grid_->axes() : solver().axes())[index];
  throw bad_request(fmt::format("there is no axis {}", index),
                    fmt::format("the axes are numbered from 0 to {}", descriptor_.axis_count - 1));
}

void BuiltSolver::copy_axis(int index, std::span<double> positions) {
  const Axis& own = axis(index);
  check_count(positions.size(), own.points().size(), own.name());
  std::copy_n(own.table(PDEC_POSITION), positions.size(), positions.begin());
}

void BuiltSolver::copy_field(std::string_view field, std::span<double> values) {
  const PdecOutput& view = output_named(field, PDEC_VIEW);
  check_count(values.size(), unspoilt_solver().point_count(), field);
  auto next = values.begin();
  solver_->read(view,
                [&](std::span<const double> row) { next = std::ranges::copy(row, next).out; });
}

double BuiltSolver::result(std::string_view print) {
  const PdecOutput& output = output_named(print, PDEC_PRINT);
  return unspoilt_solver().value(output);
}

const PdecOutput& BuiltSolver::output_named(std::string_view name, PdecOutputKind kind) const {
  const std::span outputs(descriptor_.outputs, descriptor_.output_count);
  const auto is_listed = [&](const PdecOutput& output) {
    return output.kind == kind && output.file == PDEC_NONE;
  };
  return outputs[find_name(outputs, name, kind == PDEC_PRINT ? "print" : "field", is_listed)];
}

}  // namespace pdec::runtime
