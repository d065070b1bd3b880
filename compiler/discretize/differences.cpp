#include "compiler/discretize/differences.h"

#include <span>

#include "compiler/discretize/spectral.h"

namespace pdec {

Location Location::of_point(const Offset& offset) {
  Location location;
  for (int axis = 0; axis < max_axes; ++axis) location.halves[axis] = 2 * offset[axis];
  return location;
}

bool follows_the_axis(Expr e) {
  return (e.is(Op::Derivative) || e.is(Op::Divergence)) &&
         (e->difference == Difference::Central || e->difference == Difference::Flux);
}

Expr Differences::at(Expr e, const Location& location) {
  ExprMap<Expr>& done = done_[location.halves];
  if (const auto found = done.find(e); found != done.end()) return found->second;
  const Expr result = discretize(e, location);
  done.emplace(e, result);
  return result;
}

Expr Differences::discretize(Expr e, const Location& location) {
  if (e->axes.empty()) return e;
  if (!e->has_field && e->derivative_axes.empty()) {
    const Expr value = sample(e, location);
    return value->axes.size() > 1 ? make(Op::Sampled, {value}) : value;
  }
  const std::optional<AxisId> face = face_axis(location);
  const bool is_slope = e.is(Op::Derivative) && e->difference != Difference::SecondCentral4;
  if (is_slope && e->axis == face) return derivative(e, location);
  if (face && e.is(Op::Harmonic)) return harmonic(e.operand(0), location, *face);
  if (face && (e.is(Op::Field) || is_stencil_operation(e))) {
    return mean(location, *face, [&](const Location& point) { return at(e, point); });
  }
  if (follows_the_axis(e) && geometry_[e->axis].is_spectral()) return spectral(e, location);
  switch (e->op) {
    case Op::Field: {
      Offset offset{};
      for (const AxisId axis : e->domain.list()) offset[axis] = location.point(axis);
      return grid_value(FieldId(e->id), offset, e->domain);
    }
    case Op::Shift: {
      Location there = location;
      for (const AxisId axis : axes_of(e->offset).list()) there.halves[axis] += 2 * e->offset[axis];
      return at(e.operand(0), there);
    }
    case Op::Harmonic: return at(e.operand(0), location);
    case Op::Derivative: return derivative(e, location);
    case Op::Divergence: return divergence(e, location);
    default: break;
  }
  std::vector<Expr> operands = e->operands;
  for (Expr& operand : operands) operand = at(operand, location);
  return with_operands(e, std::move(operands));
}

// ---- Formulas

Expr Differences::sample(Expr formula, const Location& location) {
  return replace(formula, [&](Expr part) -> std::optional<Expr> {
    if (part->axes.empty()) return part;
    switch (part->op) {
      case Op::Coordinate:
      case Op::Width:
      case Op::Delta:
      case Op::Average:
      case Op::Harmonic: return sample_part(part, location);
      case Op::Data: return data(part, location);
      case Op::Measure: return part;
      case Op::Shift: return at(part, location);
      default: return std::nullopt;
    }
  });
}

Expr Differences::sample_part(Expr part, const Location& location) {
  if (part.is(Op::Harmonic)) {
    const std::optional<AxisId> face = face_axis(location);
    return face ? harmonic(part.operand(0), location, *face) : sample(part.operand(0), location);
  }
  const AxisGeometry& axis = geometry_[part->axis];
  const int point = location.point(part->axis);
  const bool is_face = location.is_face(part->axis);
  if (part.is(Op::Coordinate)) return is_face ? axis.face(point) : axis.position(point);
  if (part.is(Op::Average)) return average(part, location);
  if (is_face) {
    return mean(location, part->axis, [&](const Location& near) { return sample(part, near); });
  }
  return part.is(Op::Width) ? axis.width(point) : delta(part, location);
}

// The runtime repeats the outermost values for the ghosts.
Expr Differences::data(Expr e, const Location& location) {
  if (const std::optional<AxisId> face = face_axis(location)) {
    return mean(location, *face, [&](const Location& point) { return data(e, point); });
  }
  std::vector<Expr> numbers;
  for (const int axis : std::span(e->offset).first(e->domain.size())) {
    numbers.push_back(geometry_[axis].index(location.point(AxisId(axis))));
  }
  return make(Op::Lookup, std::move(numbers), {.id = e->id});
}

// The point's linear hat function at the source, over its control volume.
Expr Differences::delta(Expr e, const Location& location) {
  const AxisGeometry& axis = geometry_[e->axis];
  const int point = location.point(e->axis);
  const Expr here = axis.position(point);
  const auto share = [](Expr distance, Expr gap) {
    return call(Function::Max, 0, 1 - distance / gap);
  };
  Expr source = sample(e.operand(0), location);
  Expr hat;
  if (axis.is_periodic()) {
    const Expr ahead = axis.wrapped(source - here + axis.end_position(Side::Lower)) -
                       axis.end_position(Side::Lower);
    hat = share(ahead, axis.gap(point + 1)) + share(axis.length() - ahead, axis.gap(point));
  } else {
    source = call(Function::Max, source, axis.at_end(axis.position(0), Side::Lower));
    source = call(Function::Min, source, axis.at_end(axis.position(0), Side::Upper));
    hat = choose(less(source, here), share(here - source, axis.gap(point)),
                 share(source - here, axis.gap(point + 1)));
  }
  // A print may take a delta at a fixed end node, whose control volume is half of the others.
  Expr volume = axis.shell(point);
  for (const Side side : both_sides) {
    if (axis.end(side) != EndKind::Fixed || axis.is_radial()) continue;
    volume = choose(axis.is_near_end(side, point), axis.end_gap(side, 0) / 2, volume);
  }
  return hat / volume;
}

Expr Differences::average(Expr e, const Location& location) {
  constexpr int samples = 32;
  const AxisGeometry& axis = geometry_[e->axis];
  const int counter = max_counters / 2 + e->id;
  const Expr centre = sample(coordinate(e->axis), location);
  const Expr width = sample(make(Op::Width, {}, {.axis = e->axis}), location);
  const Expr midpoint = centre + width * ((leaf(Op::Counter, counter) + 0.5) / samples - 0.5);
  const Expr plain = sample(e.operand(0), location);
  const Expr term = substitute(plain, centre, axis.wrapped(midpoint));
  Expr result = make(Op::Sum, {0, samples - 1, term}, {.id = counter}) / samples;
  if (axis.has_nodes() && !axis.is_periodic() && !location.is_face(e->axis)) {
    for (const Side side : both_sides) {
      result = choose(axis.is_near_end(side, location.point(e->axis)), plain, result);
    }
  }
  return result;
}

Expr Differences::harmonic(Expr e, const Location& face, AxisId along) {
  const AxisGeometry& axis = geometry_[along];
  const int above = face.point(along);
  // A face is midway between two nodes, but half a cell from each cell's centre.
  const Expr lower_weight = axis.has_nodes() ? 1 : axis.width(above - 1);
  const Expr upper_weight = axis.has_nodes() ? 1 : axis.width(above);
  const Expr lower = at(e, face.moved_by(along, -1));
  const Expr upper = at(e, face.moved_by(along, 1));
  Expr value = (lower_weight + upper_weight) / (lower_weight / lower + upper_weight / upper);
  if (e->has_field) {  // this form has a finite derivative where a value is zero
    const Expr sum = lower_weight * upper + upper_weight * lower;
    value = choose(is_false(sum), 0, (lower_weight + upper_weight) * lower * upper / sum);
  }
  return unless_at_end_node(value, face, along, [&](const Location& node) { return at(e, node); });
}

// ---- Derivatives

Expr Differences::derivative(Expr e, const Location& location) {
  const Expr inner = e.operand(0);
  const AxisId axis = e->axis;
  if (location.is_face(axis)) {
    return unless_at_end_node(two_point(inner, location, axis), location, axis,
                              [&](const Location& node) { return parabola(inner, node, axis); });
  }
  const auto forward = [&] { return two_point(inner, location.moved_by(axis, 1), axis); };
  const auto backward = [&] { return two_point(inner, location.moved_by(axis, -1), axis); };
  const auto upwind = [&](Expr ahead, Expr behind) {
    return choose(less(0, at(e.operand(1), location)), ahead, behind);
  };
  switch (e->difference) {
    case Difference::Central: return parabola(inner, location, axis);
    case Difference::Flux: return divergence(e, location);
    case Difference::Forward: return forward();
    case Difference::Backward: return backward();
    case Difference::Upwind: return upwind(forward(), backward());
    case Difference::Upwind2:
      return upwind(widened(e, location, {0, 2}, forward()),
                    widened(e, location, {2, 0}, backward()));
    case Difference::Central4: return widened(e, location, {2, 2}, parabola(inner, location, axis));
    case Difference::SecondCentral4: break;
  }
  const Expr slope = make(Op::Derivative, {inner}, {.axis = axis});
  const Expr second = make(Op::Derivative, {slope}, {.axis = axis, .difference = Difference::Flux});
  return widened(e, location, {2, 2}, divergence(second, location));
}

Expr Differences::spectral(Expr e, const Location& location) {
  const LinearForm values = linear_form(at(e.operand(0), location));
  const AxisSet domain = AxisSet::first(geometry_.size());
  return spectral_derivative(values, {.domain = domain, .offset = moved({}, e->axis, 1)}).to_expr();
}

Expr Differences::two_point(Expr e, const Location& face, AxisId axis) {
  const Expr change = at(e, face.moved_by(axis, 1)) - at(e, face.moved_by(axis, -1));
  return change / geometry_[axis].gap(face.point(axis));
}

Expr Differences::parabola(Expr e, const Location& location, AxisId axis) {
  const Expr below = geometry_[axis].gap(location.point(axis));
  const Expr above = geometry_[axis].gap(location.point(axis) + 1);
  const Expr before = at(e, location.moved_by(axis, -2));
  const Expr after = at(e, location.moved_by(axis, 2));
  if (below == above) return (after - before) / (2 * above);
  const Expr span = below + above;
  return below / (above * span) * after - above / (below * span) * before +
         (above - below) / (below * above) * at(e, location);
}

Expr Differences::divergence(Expr e, const Location& location) {
  const auto flux = [&](Side side) {
    if (e->difference == Difference::Upwind) return upwind_flux(e, location, side);
    return at(e.operand(0), location.moved_by(e->axis, outward(side)));
  };
  const AxisGeometry& axis = geometry_[e->axis];
  const int point = location.point(e->axis);
  if (!e.is(Op::Divergence)) return (flux(Side::Upper) - flux(Side::Lower)) / axis.volume(point);
  return (axis.area(point + 1) * flux(Side::Upper) - axis.area(point) * flux(Side::Lower)) /
         axis.shell(point);
}

// The operands of an upwind `div` are the flux, the div's coefficient in F, and the flux's
// derivative by the field.
Expr Differences::upwind_flux(Expr divergence, const Location& centre, Side side) {
  const AxisId axis = divergence->axis;
  const Location face = centre.moved_by(axis, outward(side));
  const Expr from_above =
      less(0, at(divergence.operand(1), centre) * at(divergence.operand(2), face));
  return replace(divergence.operand(0), [&](Expr part) -> std::optional<Expr> {
    if (part.is(Op::Field)) return upstream_value(part, from_above, face, axis);
    const bool is_undifferentiated = !is_stencil_operation(part) && !part.is(Op::Harmonic);
    if (!is_undifferentiated || !part->has_field) return at(part, face);
    return std::nullopt;
  });
}

Expr Differences::upstream_value(Expr value, Expr from_above, const Location& face, AxisId along) {
  const AxisGeometry& axis = geometry_[along];
  PerSide<Expr> upstream;
  for (const Side side : both_sides) {
    const Location point = face.moved_by(along, outward(side));
    upstream[side] = at(value, point);
    // What flows in at the end of a row of cells has the value at the face.
    if (!axis.has_nodes() && !axis.is_periodic()) {
      const Expr is_ghost = axis.is_near_end(side, point.point(along), -1);
      upstream[side] = choose(is_ghost, at(value, face), upstream[side]);
    }
  }
  return unless_at_end_node(choose(from_above, upstream.upper, upstream.lower), face, along,
                            [&](const Location& node) { return at(value, node); });
}

// ---- Faces

Expr Differences::mean(const Location& face, AxisId axis, const PointRule& value) {
  const Expr below = value(face.moved_by(axis, -1));
  const Expr above = value(face.moved_by(axis, 1));
  return below == above ? below : unless_at_end_node((below + above) / 2, face, axis, value);
}

// `inside`, but where the face is the outer one of an end node, the value at that node.
Expr Differences::unless_at_end_node(Expr inside, const Location& face, AxisId along,
                                     const PointRule& at_node) {
  if (end_faces_ == EndFaces::Beyond) return inside;
  const AxisGeometry& axis = geometry_[along];
  for (const Side side : both_sides) {
    const Location node = face.moved_by(along, -outward(side));
    // A node that lies inward of the point cannot be the end node.
    if (!axis.ends_at_unknown_node(side) || node.point(along) * outward(side) < 0) continue;
    const Expr is_end = axis.is_near_end(side, node.point(along));
    inside = where(is_false(is_end), inside) + where(is_end, at_node(node));
  }
  return inside;
}

std::optional<AxisId> Differences::face_axis(const Location& location) const {
  for (const AxisGeometry& axis : geometry_) {
    if (location.is_face(axis.id())) return axis.id();
  }
  return std::nullopt;
}

}  // namespace pdec
