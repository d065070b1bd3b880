#include "runtime/steady.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "runtime/diagnosis.h"
#include "runtime/rows.h"

namespace pdec::runtime {
namespace {

constexpr double rounding = 1e-14;

// What a term makes of the finest mode, and of a constant.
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

const char* mend_for(const PdecSteady& steady, double ratio) {
  if (steady.inverts_operator != 0)
    return "if there is a solution, start nearer to it with 'initial', and fix no 'iterations'";
  return ratio < 1 ? "raise 'max_steps', or solve with direct()"
                   : "try other parameters, or solve with direct()";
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
  progress_.last_residual = progress_.first_residual = residual();
  // Row by row, so that the small cells of a stretched grid do not hide the others' residual.
  const double size = largest_value();
  progress_.is_reached = inspect_rows() <= rounding * size || tolerance_ > 1;
}

double SteadyState::largest_in(int grid) const {
  const std::int64_t length = numbering_.extent(storage_.axis_count() - 1);
  double most = 0;
  for (std::int64_t first = 0; first < numbering_.size(); first += length) {
    const double* values = storage_.address(grid, numbering_.point_of(first));
    for (const double value : std::span(values, length)) most = std::max(most, std::abs(value));
  }
  return storage_.ranks().largest(most);
}

double SteadyState::largest_value() const {
  double most = 0;
  for (const PdecField& field : storage_.fields()) most = std::max(most, largest_in(field.grid_id));
  return most;
}

double SteadyState::residual() {
  const PdecTurn& turn = *steady_.residual;
  const bool is_suspect = storage_.ranks().any(scheduler_.run(passes_of(turn)));
  double most = 0;
  for (std::size_t field = 0; field < storage_.fields().size(); ++field) {
    const int grid = turn.result_ids[field];
    if (is_suspect) check_residual(storage_.fields()[field], grid);
    most = std::max(most, largest_in(grid));
  }
  return most;
}

void SteadyState::check_residual(const PdecField& field, int grid) const {
  const std::optional<std::string> place = find_not_finite(storage_, grid);
  if (!place) return;
  const char* cause = progress_.first_residual == 0
                          ? "a term has no value at the start: give other values with 'initial'"
                          : "the iteration diverges";
  throw Failure(
      Failure::Kind::RunFailed, steady_.site,
      fmt::format("the residual of the equation for '{}' is not finite at {}", field.name, *place),
      find_bad_table(storage_).value_or(cause));
}

// Finds `norm_` and `ignores_constant_`, and reports a singular problem. Returns the largest ratio
// of a residual to the absolute sum of its row.
double SteadyState::inspect_rows() {
  Ranks& ranks = storage_.ranks();
  double correction = 0;
  // A nonlinear equation that is singular at its start may be regular at its solution.
  ignores_constant_.assign(storage_.fields().size(),
                           numbering_.size() > 0 && storage_.descriptor().is_linear != 0);
  std::vector<std::vector<bool>> are_unknown(storage_.fields().size());
  for (int field = 0; field < std::ssize(are_unknown); ++field) {
    are_unknown[field] = find_unknowns(storage_, field);
    if (!ranks.any(std::ranges::count(are_unknown[field], true) > 0))
      ignores_constant_[field] = false;
  }
  weights_of(storage_, steady_.matrix)
      .for_each([&](const Point& point, std::span<const double> weights) {
        for (int field = 0; field < std::ssize(storage_.fields()); ++field) {
          if (!are_unknown[field][numbering_.number_of(point)]) continue;
          correction = std::max(correction, inspect_row(point, field, weights));
        }
      });
  for (auto&& ignores : ignores_constant_) ignores = !ranks.any(!ignores);
  norm_ = ranks.largest(norm_);
  // An iteration may still find one of the solutions, if there are any.
  if (steady_.inverts_operator != 0) reject_free_constants();
  return ranks.largest(correction);
}

double SteadyState::inspect_row(const Point& point, int field, std::span<const double> weights) {
  const std::span terms = terms_of(storage_.descriptor().matrices[steady_.matrix]);
  double size = 0;
  for (int column = 0; column < std::ssize(storage_.fields()); ++column) {
    double column_size = 0;
    double sum = 0;
    for (std::size_t term = 0; term < terms.size(); ++term) {
      if (terms[term].row != field || terms[term].column != column) continue;
      const Response response = response_of(terms[term], point, storage_);
      column_size += std::abs(weights[term]) * response.to_finest;
      sum += weights[term] * response.to_constant;
    }
    if (!(std::abs(sum) <= rounding * column_size / 10)) ignores_constant_[column] = false;
    size += column_size;
  }
  if (size == 0 && storage_.descriptor().is_linear != 0) {
    throw singular(fmt::format("its equation says nothing about '{}' at {}",
                               storage_.fields()[field].name, place_text(storage_, point)),
                   "all of its coefficients are zero there");
  }
  norm_ = std::max(norm_, size);
  const double residual = std::abs(storage_.value(steady_.residual->result_ids[field], point));
  return residual == 0 ? 0 : residual / size;
}

void SteadyState::reject_free_constants() const {
  for (std::size_t index = 0; index < ignores_constant_.size(); ++index) {
    const PdecField& field = storage_.fields()[index];
    if (!ignores_constant_[index]) continue;
    throw singular(
        fmt::format("adding a constant to '{}' changes neither its equation nor its ends",
                    field.name),
        fmt::format("give its value at one end, or add a small multiple of {} to the equation",
                    field.name));
  }
}

Failure SteadyState::singular(const std::string& why, const std::string& help) const {
  return {Failure::Kind::RunFailed, steady_.site, "this steady problem is singular: " + why, help};
}

void SteadyState::update(std::int64_t steps) {
  progress_.last_residual = residual();
  const double size = largest_value();
  progress_.is_reached = progress_.last_residual < tolerance_ * progress_.first_residual ||
                         progress_.last_residual <= rounding * norm_ * size;
  if (progress_.is_reached || steps < max_steps_) return;
  reject_free_constants();
  std::vector<std::string> names;
  for (const PdecField& field : storage_.fields()) names.emplace_back(field.name);
  const double ratio = progress_.last_residual / progress_.first_residual;
  throw Failure(
      Failure::Kind::RunFailed, steady_.scheme_site,
      fmt::format("the iteration for '{}' does not converge in {} step{}: its residual is "
                  "{:.3g} times that at the start, and the tolerance is {:g}",
                  fmt::join(names, "', '"), steps, steps == 1 ? "" : "s", ratio, tolerance_),
      mend_for(steady_, ratio));
}

std::int64_t SteadyState::expected_steps(std::int64_t steps) const {
  const double share =
      std::log(progress_.last_residual / progress_.first_residual) / std::log(tolerance_);
  const double expected = static_cast<double>(steps) / share;
  if (!(share > 0 && expected < static_cast<double>(max_steps_))) return max_steps_;
  return std::max(steps, static_cast<std::int64_t>(expected));
}

}  // namespace pdec::runtime
