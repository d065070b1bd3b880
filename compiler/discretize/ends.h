// What each boundary condition says: which ends are fixed, and `a*u + b*d(u, x) + c = 0` at each.
#pragma once

#include <vector>

#include "compiler/discretize/geometry.h"

namespace pdec {

struct EndCondition {
  enum class Kind { Linear, Free, Missing };

  Kind kind = Kind::Missing;
  // Formulas in time and the other axes' coordinates.
  Expr of_value;
  Expr of_slope;
  Expr constant;
  int statement = 0;
  Span span;

  bool varies_in_time() const {
    return of_value->has_time || of_slope->has_time || constant->has_time;
  }
};

struct Ends {
  Geometry geometry;
  std::vector<PerSide<EndCondition>> conditions;
};

Ends read_ends(const Program& program);

}  // namespace pdec
