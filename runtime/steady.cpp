#include "runtime/steady.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "runtime/diagnosis.h"
#include "runtime/rows.h"

namespace pdec::runtime {
namespace {

constexpr double rounding = 1e-14;

// What a term makes of the largest mode, and of a constant.
struct Response {
  double to_finest = 1;
  double to_constant = 1;
};

Response response_of(const PdecTerm& term, const Point& point, const Storage& storage) {
  Response response;
  for (int index = 0; index < storage.axis_count(); ++index) {
    const Axis& axis = storage.axes()[index];
    const std::int64_t there = point[index] + term.offset[index];
    if (!axis.is_periodic() && (there < axis.unknowns().begin || there >= axis.unknowns().end)) {
      return {0, 0};
    }
    if (term.order[index] == 0) continue;
    response.to_finest *= std::pow(std::numbers::pi / axis.table(PDEC_GAP)[0], term.order[index]);
    response.to_constant = axis.is_periodic() ? 0 : NAN;  // a constant has no sine series
  }
  return response;
}

}  // namespace

SteadyState::SteadyState(const Storage& storage, Scheduler& scheduler, std::int64_t max_steps)
    : storage_(storage),
      scheduler_(scheduler),
      steady_(*storage.descriptor().steady),
      numbering_(storage),
      max_steps_(max_steps),
      tolerance_(storage.scalar(steady_.tolerance_id)) {
  if (!(tolerance_ >= 0)) {
    throw Failure(Failure::Kind::BadProgram, steady_.tolerance_site,
                  fmt::format("the tolerance must be 0 or more, but is {}", tolerance_));
  }
  last_residual_ = first_residual_ = residual();
  // Row by row, so that the small cells of a stretched grid do not hide the others' residual.
  const double size = largest(storage.descriptor().field_id);
  is_reached_ = inspect_rows() <= rounding * size || tolerance_ > 1;
}

double SteadyState::largest(int grid) const {
  const std::int64_t length = numbering_.extent(storage_.axis_count() - 1);
  double most = 0;
  for (std::int64_t first = 0; first < numbering_.size(); first += length) {
    const double* values = storage_.address(grid, numbering_.point_of(first));
    for (const double value : std::span(values, length)) most = std::max(most, std::abs(value));
  }
  return most;
}

double SteadyState::residual() {
  const PdecTurn& turn = *steady_.residual;
  if (scheduler_.run(passes_of(turn))) {
    if (const std::optional<std::string> place = find_not_finite(storage_, turn.result_id)) {
      throw Failure(Failure::Kind::RunFailed, steady_.site,
                    "the residual of this equation is not finite at " + *place,
                    find_bad_table(storage_).value_or("the iteration diverges"));
    }
  }
  return largest(turn.result_id);
}

// Returns the largest residual over its row's absolute sum.
double SteadyState::inspect_rows() {
  const std::span terms = terms_of(storage_.descriptor().matrices[steady_.matrix]);
  double correction = 0;
  ignores_constants_ = numbering_.size() > 0;
  const auto inspect = [&](const Point& point, std::span<const double> weights) {
    double size = 0;
    double sum = 0;
    for (std::size_t term = 0; term < terms.size(); ++term) {
      const Response response = response_of(terms[term], point, storage_);
      size += std::abs(weights[term]) * response.to_finest;
      sum += weights[term] * response.to_constant;
    }
    if (size == 0) {
      throw singular(fmt::format("its equation says nothing about '{}' at {}",
                                 storage_.descriptor().field_name, place_text(storage_, point)),
                     "all of its coefficients are zero there");
    }
    norm_ = std::max(norm_, size);
    ignores_constants_ = ignores_constants_ && std::abs(sum) <= rounding * size / 10;
    const double residual = storage_.value(steady_.residual->result_id, point);
    correction = std::max(correction, std::abs(residual) / size);
  };
  for_each_weights(storage_, steady_.matrix, inspect);
  // An iteration may still find one of the solutions, if there are any.
  if (ignores_constants_ && steady_.inverts_operator != 0) throw lacks_a_level();
  return correction;
}

Failure SteadyState::lacks_a_level() const {
  const std::string field = storage_.descriptor().field_name;
  return singular(
      fmt::format("adding a constant to '{}' changes neither its equation nor its ends", field),
      fmt::format("give its value at one end, or add a small multiple of {} to the equation",
                  field));
}

Failure SteadyState::singular(const std::string& why, const std::string& help) const {
  return {Failure::Kind::RunFailed, steady_.site, "this steady problem is singular: " + why, help};
}

void SteadyState::update(std::int64_t steps) {
  last_residual_ = residual();
  const double size = largest(storage_.descriptor().field_id);
  is_reached_ =
      last_residual_ < tolerance_ * first_residual_ || last_residual_ <= rounding * norm_ * size;
  if (is_reached_ || steps < max_steps_) return;
  if (ignores_constants_) throw lacks_a_level();
  const double ratio = last_residual_ / first_residual_;
  throw Failure(
      Failure::Kind::RunFailed, steady_.scheme_site,
      fmt::format("the iteration for '{}' does not converge in {} step{}: its residual is "
                  "{:.3g} times that at the start, and the tolerance is {:g}",
                  storage_.descriptor().field_name, steps, steps == 1 ? "" : "s", ratio,
                  tolerance_),
      ratio < 1 ? "raise 'max_steps', or solve with direct()"
                : "try other parameters, or solve with direct()");
}

std::int64_t SteadyState::expected_steps(std::int64_t steps) const {
  const double share = std::log(last_residual_ / first_residual_) / std::log(tolerance_);
  const double expected = static_cast<double>(steps) / share;
  if (!(share > 0 && expected < static_cast<double>(max_steps_))) return max_steps_;
  return std::max(steps, static_cast<std::int64_t>(expected));
}

}  // namespace pdec::runtime
