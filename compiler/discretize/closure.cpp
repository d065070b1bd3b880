#include "compiler/discretize/closure.h"

#include <algorithm>
#include <tuple>

#include "compiler/discretize/spectral.h"
#include "compiler/discretize/triangle.h"
#include "dsl/diagnostic.h"
#include "dsl/fingerprint.h"

namespace pdec {
namespace {

Side side_towards(int points) { return points < 0 ? Side::Lower : Side::Upper; }

// How far past the nearest end's outermost point a value `points` away from an unknown can lie.
int overhang(const AxisGeometry& axis, int points) {
  if (points == 0 || axis.is_periodic()) return 0;
  return std::abs(points) - (axis.end(side_towards(points)) == EndKind::Fixed ? 1 : 0);
}

// With the value taken at the end, all sources of one end are multiples of the same switch.
Expr source_on_end(Expr is_there, Expr value) { return where(is_there, pinned(value, is_there)); }

}  // namespace

AxisSet coupled_axes(const Stencil& stencil) {
  AxisSet axes;
  for (const Term& term : stencil.terms()) {
    axes |= axes_of(term.atom->offset);
    if (term.atom.is(Op::Spectral)) axes |= coupled_axes(linear_form(term.atom.operand(0)));
  }
  return axes;
}

bool is_spectral(const Stencil& stencil) {
  return std::ranges::any_of(stencil.terms(),
                             [](const Term& term) { return term.atom.is(Op::Spectral); });
}

bool weights_vary_in_time(const Stencil& stencil) {
  return std::ranges::any_of(stencil.terms(), [](const Term& term) {
    return term.coefficient->has_time || term.atom->has_time;
  });
}

Expr unless_ghost(Expr value, const Offset& offset, std::span<const AxisGeometry> axes) {
  for (const AxisGeometry& axis : axes) {
    const int points = offset[axis.id()];
    for (int depth = 1; depth <= overhang(axis, points); ++depth) {
      value = where(is_false(axis.is_near_end(side_towards(points), points, -depth)), value);
    }
  }
  return value;
}

Stencil Closure::without_ghosts(const Stencil& open, const Span& span) {
  const Stencil pruned = open.pruned();
  Stencil plain(pruned.constant());
  Stencil others;
  for (const auto& [coefficient, atom] : pruned.terms()) {
    if (atom.is(Op::GridValue)) {
      plain.add(coefficient, atom);
      continue;
    }
    const Stencil inner = without_ghosts(linear_form(atom.operand(0)), span);
    others.add(coefficient, atom.is(Op::Triangle)
                                ? triangle_of(inner, atom->side, ends_.geometry)
                                : spectral_derivative(inner, atom->offset, atom->domain));
  }
  for (const AxisGeometry& axis : ends_.geometry) plain = eliminate_ghosts(plain, axis, span);
  if (others.is_zero()) return plain;
  plain.add(1, others);
  return plain.pruned();
}

Stencil Closure::with_fixed_values(const Stencil& stencil, Points points) {
  std::vector<Expr> fixed;
  for (const auto& [coefficient, atom] : stencil.terms()) {
    if (atom.is(Op::GridValue)) {
      fixed.push_back(fixed_value(coefficient, atom->offset, points));
      continue;
    }
    const Stencil data(with_fixed_values(linear_form(atom.operand(0)), points).constant());
    fixed.push_back(coefficient * spectral_derivative(data, atom->offset, atom->domain).constant());
  }
  Stencil closed = stencil;
  closed.add(1, Stencil(add_up(fixed)));
  return closed;
}

// A formula that narrows near an end has weights that are switched off there.
bool Closure::reaches_ghost(const Term& term, const AxisGeometry& axis, const Span& span) const {
  const int points = term.atom->offset[axis.id()];
  const Side side = side_towards(points);
  for (int depth = overhang(axis, points); depth > 0; --depth) {
    const Expr weight = pinned(term.coefficient, axis.is_near_end(side, points, -depth));
    if (is_identically_zero(weight)) continue;
    if (depth == 1) return true;
    throw Error(span, "these differences reach more than one point past the end {} = {}",
                program_.axes[axis.id()].name, end_name(side))
        .help("so wide a stencil needs a periodic axis");
  }
  return false;
}

Stencil Closure::eliminate_ghosts(const Stencil& open, const AxisGeometry& axis, const Span& span) {
  Stencil closed = open;
  for (const Term& term : open.terms()) {
    if (!reaches_ghost(term, axis, span)) continue;
    const Offset& offset = term.atom->offset;
    const int points = offset[axis.id()];
    const Side side = side_towards(points);
    const Expr is_ghost = axis.is_near_end(side, points, -1);
    const auto add_inward = [&](Expr weight, int distance) {
      if (weight.is_number(0)) return;
      const Offset inside = moved(offset, axis.id(), -outward(side) * distance);
      closed.add(where(is_ghost, term.coefficient * weight), grid_value(inside, term.atom->domain));
    };
    const Ghost rule = ghost(axis, side, offset);
    add_inward(rule.near, 1);
    add_inward(rule.far, 2);
    // A ghost along an earlier axis is accounted for.
    const std::span earlier = std::span(ends_.geometry).first(axis.id());
    const Expr data = unless_ghost(term.coefficient * rule.data, offset, earlier);
    closed.add(1, Stencil(source_on_end(is_ghost, data)));
  }
  return closed;
}

Closure::Ghost Closure::ghost(const AxisGeometry& axis, Side side, const Offset& offset) {
  const EndCondition& end = ends_.conditions[axis.id()][side];
  const Expr gap = axis.end_gap(side, 0);
  if (end.kind != EndCondition::Kind::Linear || axis.end(side) == EndKind::Fixed) {
    if (axis.has_nodes()) return {.near = 2, .far = -1};
    // A single cell has no second point to draw the line through.
    const Expr is_single = axis.at_end(axis.is_near_end(Side::Upper, 0), Side::Lower);
    const Expr ratio = choose(is_single, 0, gap / axis.end_gap(side, 1));
    return {.near = 1 + ratio, .far = -ratio};
  }
  const Expr a = condition_at(end.of_value, axis, side, offset);
  const Expr b = condition_at(end.of_slope, axis, side, offset) * outward(side);
  const Expr c = condition_at(end.constant, axis, side, offset);
  if (axis.has_nodes()) {
    // a*near + b*(ghost - far)/(2*gap) + c = 0
    return {.near = -2 * gap * a / b, .far = 1, .data = -2 * gap * c / b};
  }
  // a*(ghost + near)/2 + b*(ghost - near)/gap + c = 0
  const Expr of_ghost = a / 2 + b / gap;
  if (a.is_number(0)) return {.near = 1, .data = -c / of_ghost};
  if (b.is_number(0)) return {.near = -1, .data = -c / of_ghost};
  return {.near = (b / gap - a / 2) / of_ghost, .data = -c / of_ghost};
}

// A formula of a condition, on the end, across from the point at `offset`.
Expr Closure::condition_at(Expr formula, const AxisGeometry& axis, Side side,
                           const Offset& offset) {
  const auto across_from = [&](Offset point) {
    point[axis.id()] = 0;
    return axis.at_end(differences_.at(formula, Location::of_point(point)), side);
  };
  // At a corner ghost the formula is taken outside the domain, where `sqrt(y)` has no value.
  Offset inside = offset;
  for (const AxisGeometry& other : ends_.geometry) {
    if (overhang(other, offset[other.id()]) > 0) inside[other.id()] = 0;
  }
  const Expr value = across_from(offset);
  const Expr fallback = across_from(inside);
  return value == fallback ? value : finite_or(value, fallback);
}

// The term `coefficient*u[offset]` where that value is a fixed node.
Expr Closure::fixed_value(Expr coefficient, const Offset& offset, Points points) {
  const std::vector<FixedEnd> reached = fixed_ends_reached(offset, points);
  Expr sum;
  for (auto end = reached.begin(); end != reached.end(); ++end) {
    const AxisGeometry& axis = ends_.geometry[end->axis];
    const EndCondition& condition = ends_.conditions[end->axis][end->side];
    const Expr given = -condition.constant / condition.of_value;
    Expr value = coefficient * differences_.at(given, Location::of_point(offset));
    value = unless_ghost(value, offset, ends_.geometry);
    for (auto later = end + 1; later != reached.end(); ++later) {
      if (later->axis == end->axis) continue;
      const Expr is_later =
          ends_.geometry[later->axis].is_near_end(later->side, offset[later->axis]);
      value = where(is_false(is_later), value);
    }
    sum += source_on_end(axis.is_near_end(end->side, offset[end->axis]), value);
  }
  return sum;
}

// In the order of their statements.
std::vector<Closure::FixedEnd> Closure::fixed_ends_reached(const Offset& offset,
                                                           Points points) const {
  const int least_distance = points == Points::All ? 0 : 1;
  std::vector<FixedEnd> reached;
  for (const AxisGeometry& axis : ends_.geometry) {
    for (const Side side : both_sides) {
      if (axis.end(side) == EndKind::Fixed && offset[axis.id()] * outward(side) >= least_distance) {
        reached.push_back({axis.id(), side});
      }
    }
  }
  std::ranges::sort(reached, {}, [&](const FixedEnd& end) {
    return std::tuple(ends_.conditions[end.axis][end.side].statement, end.axis.index, end.side);
  });
  return reached;
}

}  // namespace pdec
