// A coefficient as a short sum of products of factors that each depend on few things.
//
// Heston's `v*s^2/2` times a stretched grid's weight is then a table in `s` times a table in `v`,
// and `f(x, y)*g(t)` a table that is filled once times a number.
#pragma once

#include <compare>
#include <map>
#include <vector>

#include "dsl/expr.h"

namespace pdec {

struct Dependence {
  AxisSet axes;
  bool time = false;

  static Dependence of(Expr e) { return {e->axes, e->has_time}; }
  // Whether it is on more than one thing, and so may be worth taking apart.
  bool is_joint() const { return axes.size() + (time ? 1 : 0) > 1; }
  auto operator<=>(const Dependence&) const = default;
};

// At most one factor for each kind of dependence.
using Product = std::map<Dependence, Expr>;
using Separated = std::vector<Product>;

class Separator {
 public:
  const Separated& separate(Expr e);

 private:
  Separated take_apart(Expr e);
  Separated quotient(Expr e);
  Separated power(Expr e);
  Separated switched(Expr condition, Expr value);
  Separated formula(Expr e);

  ExprMap<Separated> done_;
};

}  // namespace pdec
