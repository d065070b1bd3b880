#include "compiler/check/grid/local_stencil.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "compiler/check/noise.h"

namespace pdec::check {
namespace {

using std::numbers::pi;

// Long waves matter as much as short ones: a long step is hardest on them.
double random_wavenumber(Noise& noise, double points) {
  const double kind = noise.between(0, 1);
  if (kind < 0.1) return 0;
  if (kind < 0.2) return pi;
  const double size = kind < 0.5 ? noise.between(0, 1) : std::pow(points, noise.between(-1, 0));
  return std::copysign(pi * size, noise.between(-1, 1));
}

}  // namespace

std::string wave_text(const Wave& wave, const Subject& subject) {
  std::vector<std::string> lengths;
  std::set<std::string> distinct;
  for (const AxisId id : subject.system.all_axes().list()) {
    const runtime::Axis& axis = subject.solver.axes()[id];
    const double length = 2 * pi / std::abs(wave[id]);
    if (length > 4 * static_cast<double>(axis.points().size())) continue;
    distinct.insert(fmt::format("{:.3g}", length));
    lengths.push_back(
        fmt::format("{:.3g}{} along {}", length, lengths.empty() ? " points" : "", axis.name()));
  }
  if (lengths.empty()) return "a constant";
  if (distinct.size() == 1 && lengths.size() > 1 &&
      lengths.size() == subject.solver.axes().size()) {
    return fmt::format("a wave of {} points along each axis", *distinct.begin());
  }
  return fmt::format("a wave of {}", fmt::join(lengths, " and "));
}

std::vector<Wave> test_waves(const Selection& selection, int count) {
  std::vector<Wave> waves(2);
  for (const AxisId id : selection.axes()) {
    waves.front()[id] = pi;
    waves.emplace_back()[id] = pi;
  }
  Noise noise;
  while (std::ssize(waves) < count) {
    const bool is_diagonal = waves.size() % 3 == 0;
    Wave& wave = waves.emplace_back();
    for (const AxisId id : selection.axes()) {
      const auto points = static_cast<double>(selection.axis(id).points().size());
      wave[id] = is_diagonal && id > 0 ? std::copysign(wave[0], noise.between(-1, 1))
                                       : random_wavenumber(noise, points);
    }
  }
  return waves;
}

LocalStencil::LocalStencil(Operators& operators, const Place& place, double time)
    : selection_(&operators.selection()),
      blank_(operators.subject().system.implicit_part_count, operators.subject().field_count()) {
  for (const int id : operators.ids()) {
    for (const auto& [row, reach, weight] : operators.terms(id, time)) {
      if (const double here = weight.at(place); here != 0)
        entries_.push_back({id, row, reach, here});
    }
  }
  if (operators.subject().has(mass_operator)) return;
  for (int field = 0; field < blank_.field_count(); ++field) {
    blank_.entry(mass_operator, field, field) = 1;
  }
}

bool LocalStencil::is_like(const LocalStencil& other) const {
  return std::ranges::equal(entries_, other.entries_, [](const Entry& a, const Entry& b) {
    return a.op == b.op && a.row == b.row && a.reach == b.reach &&
           std::abs(a.weight - b.weight) <= 1e-9 * std::abs(a.weight);
  });
}

double LocalStencil::size() const {
  double sum = 0;
  for (const auto& [op, row, reach, weight] : entries_) {
    if (op >= 0) sum += std::abs(weight) * largest_derivative(reach, *selection_);
  }
  return sum;
}

bool LocalStencil::is_finite() const {
  return std::ranges::all_of(entries_, [](const Entry& one) { return std::isfinite(one.weight); });
}

Symbols LocalStencil::symbols(const Wave& wave) const {
  const int axis_count = selection_->axis_count();
  PerAxis<Complex> shifts;
  for (int axis = 0; axis < axis_count; ++axis) shifts[axis] = std::polar(1.0, wave[axis]);
  Symbols result = blank_;
  Symbols sizes = blank_;
  for (const auto& [op, row, reach, weight] : entries_) {
    Complex value = weight;
    for (int axis = 0; axis < axis_count; ++axis) {
      const int offset = reach.offset[axis];
      for (int count = 0; count < std::abs(offset); ++count) {
        value *= offset > 0 ? shifts[axis] : std::conj(shifts[axis]);
      }
      for (int count = 0; count < reach.orders[axis]; ++count) {
        value *= Complex(0, wave[axis] / selection_->axis(AxisId(axis)).table(PDEC_GAP)[0]);
      }
      // A spectral derivative of odd order drops the finest wave.
      if (reach.orders[axis] % 2 == 1 && std::abs(wave[axis]) == pi) value = 0;
    }
    result.entry(op, row, reach.field) += value;
    sizes.entry(op, row, reach.field) += std::abs(value.real()) + std::abs(value.imag());
  }
  // What cancels must be zero, since a long step would multiply its rounding error.
  for (const auto& [op, row, reach, weight] : entries_) {
    Complex& value = result.entry(op, row, reach.field);
    const double rounding = 2e-15 * sizes.entry(op, row, reach.field).real();
    if (std::abs(value.real()) < rounding) value.real(0);
    if (std::abs(value.imag()) < rounding) value.imag(0);
  }
  return result;
}

}  // namespace pdec::check
