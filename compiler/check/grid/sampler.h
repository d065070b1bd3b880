// Evaluates the discrete problem's expressions on the grid, as the generated kernels do.
//
// The checker reads many operators that no kernel needs, and compiling those would cost more than
// a small run.
#pragma once

#include <vector>

#include "compiler/check/grid/table.h"
#include "compiler/check/subject.h"

namespace pdec::check {

// The unknown points that are looked at: the same ones on each line of an axis.
class Selection {
 public:
  // About `most_points` at most. Those that are left out are never the nearest to an end.
  explicit Selection(const runtime::Storage& storage, double most_points = HUGE_VAL);

  // All points of this rank's slab. The fields cannot be sampled on it.
  static Selection slab(const Subject& subject);

  // All points along one axis, on a few lines.
  static Selection lines(const runtime::Storage& storage, AxisId axis);

  bool is_whole() const { return is_whole_; }
  int axis_count() const { return static_cast<int>(points_.size()); }
  std::vector<AxisId> axes() const { return AxisSet::first(points_.size()).list(); }
  const runtime::Axis& axis(AxisId id) const { return storage_->axes()[id]; }
  Place extents() const;
  Place middle() const;
  runtime::Point point_at(const Place& place) const;

  // A function of the point's number along an axis.
  Table along(AxisId axis, const std::function<double(std::int64_t)>& value) const;

  // 1 where the point `offset` away is an unknown, and else 0.
  Table has_neighbour(const Offset& offset) const;
  // Likewise, for the points so far away on both sides.
  Table has_both_neighbours(AxisId axis, int distance) const;
  Table volumes() const;

 private:
  const runtime::Storage* storage_;
  std::vector<std::vector<std::int64_t>> points_;
  bool is_whole_ = true;
};

// The fields have their start values. Beyond the unknowns an Iterate is 0, as it is in a kernel,
// and a GridValue is no number.
class Sampler {
 public:
  Sampler(const Subject& subject, const Selection& selection, double time)
      : subject_(subject), selection_(selection), time_(time) {}

  Table operator()(Expr e);

 private:
  Table compute(Expr e);
  Table arithmetic(Expr e);
  Table geometry(Expr quantity) const;
  Table lookup(Expr e);
  Table field_value(Expr value) const;
  Table sum(Expr e);
  Table root(Expr e);

  const Subject& subject_;
  const Selection& selection_;
  double time_;
  ExprMap<Table> known_;
};

}  // namespace pdec::check
