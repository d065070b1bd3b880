#include "compiler/check/accuracy/space_order.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

namespace pdec::check {
namespace {

// A point far from the ends of an even grid, with a smooth function for each field.
class SmoothPoint {
 public:
  // The point lies at `share` of each axis. The spacing is one of `cells` along it, or else the
  // grid's.
  SmoothPoint(const Subject& subject, double share, std::optional<double> cells)
      : subject_(subject), share_(share), cells_(cells) {}

  struct Value {
    double sum = 0;
    double size = 0;  // of its terms
  };

  Value apply(const OperatorSum& sum, FieldId field) const {
    Value value;
    for (const int id : sum) {
      const FieldOperator& row = subject_.system.operators.at(id)[field];
      value.sum += number(row.stencil.without_constant().to_expr() + row.nonlinear);
      for (const auto& [weight, atom] : subject_.system.jacobians.at(id)[field].terms()) {
        value.size += std::abs(number(weight * atom));
      }
    }
    return value;
  }

 private:
  double length(AxisId id) const {
    return subject_.solver.axes()[id].to() - subject_.solver.axes()[id].from();
  }
  double cells(AxisId id) const {
    return cells_.value_or(static_cast<double>(subject_.solver.axes()[id].points().size()));
  }

  double mean_area(AxisId radius, double r, double h) const {
    const bool is_spherical = subject_.program.axes[radius].radial == Radial::Spherical;
    return std::numbers::pi * (is_spherical ? 4 * r * r + h * h / 3 : 2 * r);
  }

  // Data have no finer grid, so they stand in as a constant.
  double mean_of(int input) const {
    const formats::Gridded& data = *subject_.program.known.inputs[input];
    double sum = 0;
    data.for_each_piece(
        [&](std::span<const double> piece) { sum += std::reduce(piece.begin(), piece.end()); });
    return sum / static_cast<double>(data.numbers().size());
  }

  double geometry(Expr e) const {
    constexpr double far = 1000;  // points, to either end
    const double anchor = e->anchor == Anchor::Here         ? 0
                          : e->anchor == Anchor::FirstPoint ? -far
                                                            : far;
    const double points = anchor + e->offset[e->axis];
    const double h = length(e->axis) / cells(e->axis);
    const double here = subject_.solver.axes()[e->axis].from() + share_ * length(e->axis);
    switch (e->quantity) {
      case Quantity::Index: return far + points;
      case Quantity::Position: return here + points * h;
      case Quantity::Face: return here + (points - 0.5) * h;
      case Quantity::Shell: return h * mean_area(e->axis, here + points * h, h);
      case Quantity::Gap:
      case Quantity::Width:
      case Quantity::Volume: break;
    }
    return h;
  }

  // No derivative of it vanishes, and it lies where most nonlinear terms have a value.
  double field_value(Expr e) const {
    double exponent = 0;
    for (const AxisId id : subject_.system.all_axes().list()) {
      exponent += (2 + 0.37 * id + 0.23 * (e->id % 5)) * e->offset[id] / cells(id);
    }
    return 0.4 * std::exp(exponent);
  }

  Expr with_values(Expr e) const {
    Replacer rewrite([&](Expr part) -> std::optional<Expr> {
      if (part.is(Op::Geometry)) return geometry(part);
      if (part.is(Op::Lookup) && subject_.program.inputs[part->id].kind == Input::Kind::Data)
        return mean_of(part->id);
      if (part.is(Op::GridValue) || part.is(Op::Iterate)) return field_value(part);
      if (part.is(Op::Time)) return subject_.time_at_share(0.37);
      if (part.is(Op::Spectral) || part.is(Op::Root)) return NAN;
      if (part.is(Op::Frozen)) return rewrite(part.operand(0));
      return std::nullopt;
    });
    return rewrite(e);
  }

  double number(Expr e) const { return subject_.number(with_values(e)); }

  const Subject& subject_;
  double share_;
  std::optional<double> cells_;
};

// Away from where users put their jumps and kinks.
constexpr std::array<double, 3> shares = {0.2763, 0.5417, 0.8139};

// The finest two refinements that are clear of rounding, and agree, decide.
std::optional<int> order_at(const Subject& subject, FieldId field, double share) {
  constexpr double fewest_cells = 6;
  constexpr int most_levels = 12;
  std::vector<double> changes;
  double before = 0;
  for (int level = 0; level < most_levels; ++level) {
    const SmoothPoint point(subject, share, std::ldexp(fewest_cells, level));
    auto [value, size] = point.apply(subject.system.summands(whole_operator), field);
    // A compact scheme owes its order to the mass operator.
    if (subject.has(mass_operator)) value /= point.apply({mass_operator}, field).sum;
    if (level > 0 && !(std::abs(value - before) > 1e-14 * size)) break;
    if (level > 0) changes.push_back(std::abs(value - before));
    before = value;
  }
  for (auto last = std::ssize(changes) - 1; last >= 2; --last) {
    const double fine = std::log2(changes[last - 1] / changes[last]);
    const double coarse = std::log2(changes[last - 2] / changes[last - 1]);
    const double order = std::round(fine);
    if (std::abs(fine - order) < 0.3 && std::abs(coarse - order) < 0.3)
      return static_cast<int>(order);
  }
  return std::nullopt;
}

}  // namespace

std::optional<int> space_order(const Subject& subject) {
  std::optional<int> lowest;
  for (const FieldId field : subject.system.all_fields()) {
    if (contains(subject.system.jacobians.at(whole_operator)[field].to_expr(), Op::Spectral))
      return std::nullopt;
    for (const double share : shares) {
      const std::optional<int> order = order_at(subject, field, share);
      if (order && (!lowest || order < lowest)) lowest = order;
    }
  }
  return lowest > 0 ? lowest : std::nullopt;
}

std::optional<double> size_of_growing(const Subject& subject, const OperatorSum& parts) {
  for (const FieldId field : subject.system.all_fields()) {
    const auto size = [&](std::optional<double> cells) {
      return std::abs(SmoothPoint(subject, shares[1], cells).apply(parts, field).sum);
    };
    if (size(512) > 1.7 * size(256) && size(256) > 1.7 * size(128)) return size(std::nullopt);
  }
  return std::nullopt;
}

}  // namespace pdec::check
