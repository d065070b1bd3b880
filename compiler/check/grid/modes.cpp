#include "compiler/check/grid/modes.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace pdec::check {
namespace {

using std::numbers::pi;

// An end about which the modes are odd or even, and its distance from the outermost unknown.
struct Mirror {
  bool is_odd = true;
  double distance = 1;  // in points
};

Mirror mirror_at(const Subject& subject, AxisId axis, Side side) {
  const Ends& ends = subject.system.ends;
  if (!ends.stored[axis].has_nodes()) {
    return {ends.condition(FieldId(0), axis, side).of_slope.is_number(0), 0.5};
  }
  return ends.stored[axis].end(side) == EndKind::Fixed ? Mirror() : Mirror{false, 0};
}

std::vector<double> wavenumbers_along(const Subject& subject, AxisId id) {
  const runtime::Axis& axis = subject.solver.axes()[id];
  const auto count = static_cast<double>(axis.unknowns().size());
  double first = -std::floor((count - 1) / 2);
  double finest = count / 2;
  if (!axis.is_periodic()) {
    const Mirror lower = mirror_at(subject, id, Side::Lower);
    const Mirror upper = mirror_at(subject, id, Side::Upper);
    first = (lower.is_odd ? 0.5 : 0) + (upper.is_odd ? 0.5 : 0);
    finest = count - 1 + lower.distance + upper.distance;
  }
  std::vector<double> wavenumbers(axis.unknowns().size());
  for (double& wavenumber : wavenumbers) wavenumber = pi * (first++ / finest);
  return wavenumbers;
}

// What a term that reaches one point along an axis with mirrors becomes: half of it goes each way.
SampledTerms mirrored(const SampledTerms& terms, AxisId axis, const Operators& operators) {
  SampledTerms result;
  for (const SampledTerm& term : terms) {
    if (term.reach.offset[axis] == 0) {
      result.push_back(term);
      continue;
    }
    for (const Side side : both_sides) {
      const Table inside = operators.selection().has_neighbour(moved({}, axis, outward(side)));
      Reach reach = term.reach;
      reach.offset[axis] = outward(side);
      result.push_back({term.row, reach, 0.5 * term.weight * inside});
      const Mirror mirror = mirror_at(operators.subject(), axis, side);
      if (mirror.distance == 1) continue;  // the neighbour is the fixed node
      reach.offset[axis] = mirror.distance == 0 ? -outward(side) : 0;
      result.push_back(
          {term.row, reach, (mirror.is_odd ? -0.5 : 0.5) * term.weight * (1 - inside)});
    }
  }
  return result;
}

// Whether these terms cancel, with each spectral derivative taken for an unknown of its own.
bool cancel(const SampledTerms& terms, const PerField<Table>& sizes, const Selection& selection) {
  std::map<Offset, GridOperator> by_orders;
  for (const auto& [row, reach, weight] : terms) {
    by_orders.try_emplace(reach.orders, selection, static_cast<int>(sizes.size()))
        .first->second.add({row, reach.field, reach.offset}, weight);
  }
  return std::ranges::all_of(by_orders, [&](const auto& group) {
    return group.second.is_rounding_error(group.first == Offset{} ? sizes
                                                                  : PerField<Table>(sizes.size()));
  });
}

bool has_these_modes(Operators& operators, int id, const LocalStencil& stencil) {
  const Selection& selection = operators.selection();
  SampledTerms expected;
  for (const auto& [op, row, reach, weight] : stencil.entries()) {
    if (op == id) expected.push_back({row, reach, -weight});
  }
  const PerField<Table> sizes = term_sizes(expected, operators.subject().field_count(), selection);
  for (const AxisId axis : selection.axes()) {
    if (selection.axis(axis).is_periodic()) continue;
    const auto is_odd = [&](const SampledTerm& term) { return term.reach.orders[axis] % 2 == 1; };
    if (std::ranges::any_of(expected, is_odd)) return false;
    expected = mirrored(expected, axis, operators);
  }
  std::ranges::copy(operators.terms(id, operators.subject().time_at(0)),
                    std::back_inserter(expected));
  return cancel(expected, sizes, selection);
}

}  // namespace

std::optional<Modes> Modes::of(Operators& operators) {
  const Subject& subject = operators.subject();
  const Selection& selection = operators.selection();
  if (!subject.is_linear() || operators.varies_in_time() || !operators.is_exact())
    return std::nullopt;
  for (const AxisId id : selection.axes()) {
    if (selection.extents()[id] < 3 && !selection.axis(id).is_periodic()) return std::nullopt;
  }
  Modes modes(selection, LocalStencil(operators, selection.middle(), subject.time_at(0)));
  for (const int id : operators.ids()) {
    if (!has_these_modes(operators, id, modes.stencil_)) return std::nullopt;
  }
  for (const AxisId id : selection.axes()) {
    modes.wavenumbers_.push_back(wavenumbers_along(subject, id));
  }
  return modes;
}

std::int64_t Modes::count() const {
  std::int64_t product = 1;
  for (const std::vector<double>& along : wavenumbers_) product *= std::ssize(along);
  return product;
}

Wave Modes::wave(std::int64_t index) const {
  Wave wave{};
  for (std::size_t axis = 0; axis < wavenumbers_.size(); ++axis) {
    wave[axis] = wavenumbers_[axis][index % std::ssize(wavenumbers_[axis])];
    index /= std::ssize(wavenumbers_[axis]);
  }
  return wave;
}

std::vector<Wave> Modes::some(int most) const {
  if (count() <= most) {
    std::vector<Wave> all(count());
    for (std::int64_t index = 0; index < count(); ++index) all[index] = wave(index);
    return all;
  }
  std::vector<Wave> waves = test_waves(*selection_, most);
  for (Wave& wave : waves) {
    for (const AxisId id : selection_->axes()) {
      const std::vector<double>& along = wavenumbers_[id];
      const double wanted = selection_->axis(id).is_periodic() ? wave[id] : std::abs(wave[id]);
      wave[id] = *std::lower_bound(along.begin(), along.end() - 1, wanted);
    }
  }
  return waves;
}

}  // namespace pdec::check
