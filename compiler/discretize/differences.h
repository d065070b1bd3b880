// The discrete formulas: derivatives become weighted sums of grid values, and formulas are sampled
// at points and faces. The grid values may still be ghosts or fixed nodes; closure.h removes those.
#pragma once

#include <map>

#include "compiler/discretize/geometry.h"

namespace pdec {

// A place relative to the point, in half steps along each axis: an odd number is a face.
struct Location {
  Offset halves{};

  static Location of_point(const Offset& offset);
  bool is_face(AxisId axis) const { return halves[axis] % 2 != 0; }
  Location moved_by(AxisId axis, int half_steps) const { return {moved(halves, axis, half_steps)}; }
  // The point here, or the one above this face.
  int point(AxisId axis) const { return (halves[axis] + (is_face(axis) ? 1 : 0)) / 2; }
};

enum class EndFaces {
  AtNode,  // the language's rule: an end node's outer flux is taken at the node
  Beyond,  // midway to the ghost, which shows whether anything flows in from there
};

// True for a `d` or `div` that names no difference, and so is spectral on a spectral axis.
bool follows_the_axis(Expr e);

class Differences {
 public:
  explicit Differences(const Geometry& geometry, EndFaces end_faces = EndFaces::AtNode)
      : geometry_(geometry), end_faces_(end_faces) {}

  const Geometry& geometry() const { return geometry_; }

  // Upwind nodes must have been given their signs.
  Expr at(Expr e, const Location& location = {});

 private:
  Expr discretize(Expr e, const Location& location);
  Expr sample(Expr formula, const Location& location);
  Expr sample_part(Expr part, const Location& location);
  Expr delta(Expr e, const Location& location);
  Expr data(Expr e, const Location& location);
  Expr average(Expr e, const Location& location);
  Expr harmonic(Expr e, const Location& face, AxisId axis);

  Expr derivative(Expr e, const Location& location);
  Expr two_point(Expr e, const Location& face, AxisId axis);
  Expr parabola(Expr e, const Location& location, AxisId axis);
  // From the points up to `reach` away, or `narrow` where an end leaves no room for them.
  Expr widened(Expr e, const Location& location, PerSide<int> reach, Expr narrow);
  Expr spectral(Expr e, const Location& location);
  Expr divergence(Expr e, const Location& location);
  Expr upwind_flux(Expr divergence, const Location& centre, Side side);
  Expr upstream_value(Expr value, Expr from_above, const Location& face, AxisId axis);

  using PointRule = std::function<Expr(const Location&)>;
  Expr mean(const Location& face, AxisId axis, const PointRule& value);
  Expr unless_at_end_node(Expr inside, const Location& face, AxisId axis, const PointRule& at_node);
  std::optional<AxisId> face_axis(const Location& location) const;

  const Geometry& geometry_;
  EndFaces end_faces_;
  std::map<Offset, ExprMap<Expr>> done_;
};

}  // namespace pdec
