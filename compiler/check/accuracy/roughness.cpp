#include "compiler/check/accuracy/roughness.h"

#include "compiler/check/grid/sampler.h"
#include "compiler/discretize/linearize.h"

namespace pdec::check {
namespace {

// Where the rate of change is smooth, its second difference is far smaller than it is itself.
std::optional<runtime::Point> rough_along(AxisId axis, FieldId field, const Subject& subject) {
  const Selection lines = Selection::lines(subject.storage(), axis);
  Sampler sample(subject, lines, subject.time_at(0));
  Table rate = 0;
  Table size = 0;
  for (const int id : subject.system.summands(whole_operator)) {
    const FieldOperator& row = subject.system.operators.at(id)[field];
    rate = rate + sample(row.stencil.constant() + row.nonlinear);
    for (const auto& [weight, atom] : row.stencil.terms()) {
      const Table term = sample(weight * at_iterate(atom));
      rate = rate + term;
      size = size + abs(term);
    }
  }
  const Table is_inner = lines.has_both_neighbours(axis, 1);
  const Table bend =
      only_where(is_inner, abs(rate.rotated(axis, -1) - 2 * rate + rate.rotated(axis, 1)));
  const bool is_rough =
      bend.highest() > 0.9 * rate.largest_size() && bend.highest() > 1e-9 * size.highest();
  return is_rough ? std::optional(lines.point_at(bend.place_of_highest())) : std::nullopt;
}

}  // namespace

std::optional<runtime::Point> rough_start(const Subject& subject) {
  for (const FieldId field : subject.system.all_fields()) {
    for (const AxisId axis : subject.system.all_axes().list()) {
      if (const auto point = rough_along(axis, field, subject)) return point;
    }
  }
  return std::nullopt;
}

}  // namespace pdec::check
