#include "compiler/check/monotonicity.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "compiler/check/step_search.h"
#include "compiler/check/witness/disturbance.h"
#include "runtime/failure.h"

namespace pdec::check {
namespace {

// The unknowns whose columns are the likeliest to hold a negative entry, by their place in a State.
std::set<std::int64_t> likely_columns(Examination& examination) {
  const Subject& subject = examination.subject();
  const Selection& selection = examination.whole().selection();
  const runtime::Numbering numbering(subject.storage());
  std::set<std::int64_t> columns;
  for (const auto& [row, reach, weight] :
       examination.whole().terms(subject.system.summands(whole_operator), subject.time_at(0))) {
    if (!(weight.highest() > 0)) continue;
    Place place = weight.place_of_highest();
    for (const AxisId id : selection.axes()) {
      const std::int64_t extent = selection.extents()[id];
      place[id] = runtime::wrapped(
          (weight.axes().contains(id) ? place[id] : extent / 2) + reach.offset[id], extent);
    }
    columns.insert(numbering.number_of(selection.point_at(place)) * subject.field_count() +
                   reach.field);
  }
  return columns;
}

std::optional<Witness> negative_entry(Examination& examination) {
  const Subject& subject = examination.subject();
  const runtime::Numbering numbering(subject.storage());
  const auto place_of = [&](std::int64_t index) {
    return subject.position_text(numbering.point_of(index / subject.field_count()));
  };
  Disturbance disturbance(subject);
  for (const std::int64_t column : likely_columns(examination)) {
    disturbance.begin(unit_state(column, subject), 0, Disturbance::Clock::Stopped);
    const double size = std::exp(disturbance.advance(1));
    const std::vector<double> image = gathered(disturbance.error(), subject);
    const auto lowest = std::ranges::min_element(image);
    if (!(*lowest * std::min(1.0, size) < -1e-9) || std::isinf(size)) continue;
    return Witness{fmt::format("a step turns the value 1 at {} into {:.3g} at {}", place_of(column),
                               *lowest * size, place_of(lowest - image.begin()))};
  }
  return std::nullopt;
}

bool has_negative_data(Examination& examination) {
  const Subject& subject = examination.subject();
  return subject.system.any_of(whole_operator, [&](const FieldOperator& row) {
    return std::ranges::any_of(std::array{0.0, 0.23, 0.5, 0.81, 1.0}, [&](double share) {
      const double time = subject.time_at_share(share);
      return Sampler(subject, examination.sample().selection(), time)(row.stencil.constant())
                 .lowest() < 0;
    });
  });
}

// Of the repeated step, and of those that a run takes before it.
Finding keeps_signs_throughout(Examination& examination, Steps steps) {
  const Methods& methods = examination.subject().methods;
  Finding repeated = examination.prover().signs(steps);
  std::vector<Method> openings;
  if (methods.start) openings.push_back(*methods.start);
  const Method& opening = methods.start ? *methods.start : methods.solve;
  if (opening.first) openings.push_back({.step = *opening.first});
  for (const Method& method : openings) {
    if (!repeated.is_proved()) break;
    const std::optional<Stepping> stepping = stepping_of(examination.subject(), method);
    const Finding own = stepping ? Prover(examination.knowledge(), *stepping).signs(steps)
                                 : Finding::unknown(unreadable_weights);
    if (!own.is_proved()) return Finding::unknown("in the first steps, " + own.reason());
  }
  return repeated;
}

std::optional<double> largest_monotone_step(Examination& examination) {
  const Subject& subject = examination.subject();
  if (keeps_signs_throughout(examination, {subject.dt(), true}).is_proved()) return std::nullopt;
  const auto is_proved = [&](double dt) {
    return keeps_signs_throughout(examination, {dt}).is_proved();
  };
  const double limit = examination.stepping()->suits_any_step
                           ? largest_passing_step(subject.dt(), 1e-12 * subject.dt(), is_proved)
                           : 0;
  if (limit > 0) return if_finite(limit);
  // A short step is I - dt A, to first order.
  Facts& facts = examination.knowledge().facts;
  const bool is_plain =
      subject.is_linear() && subject.system.time_order == 1 && !subject.has(mass_operator);
  return is_plain && !facts.rows(facts.whole()).couples_negatively ? std::optional(0.0)
                                                                   : std::nullopt;
}

}  // namespace

Monotonicity monotonicity(Examination& examination) {
  const Subject& subject = examination.subject();
  if (examination.stepping() == nullptr) return {Finding::unknown(unreadable_weights)};
  Monotonicity found{keeps_signs_throughout(examination, {subject.dt()}),
                     largest_monotone_step(examination)};
  if (found.finding.is_proved()) {
    if (has_negative_data(examination)) {
      found.finding = found.finding.remarked(
          "; but a negative source or boundary value can still make the solution negative");
    }
    return found;
  }
  if (!subject.is_linear() || !can_gather(subject) || examination.stepping()->forgets_its_start())
    return found;
  try {
    if (const std::optional<Witness> witness = negative_entry(examination))
      found.finding = Finding(*witness);
  } catch (const runtime::Failure& failure) {
    found.finding = found.finding.remarked(
        fmt::format("; and the step could not be tried: {}", failure.what()));
  }
  return found;
}

}  // namespace pdec::check
