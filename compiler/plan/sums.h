// Arranges a stencil's sum so that it takes few multiplications, few registers and short chains.
#pragma once

#include <map>
#include <span>

#include "dsl/linear_form.h"

namespace pdec {

// Its terms are per_point*per_row*value, where `per_row` is the same all along a row.
class StencilSum {
 public:
  explicit StencilSum(AxisId contiguous_axis) : contiguous_(contiguous_axis) {}

  void add(Expr per_point, Expr per_row, Expr value);

  // Terms that share a factor are added up before it multiplies them. Sums that differ only by
  // their sign, or by a shift along the row, come out in one form: see slides.h.
  Expr to_expr();

 private:
  struct Signed {
    Expr value;
    bool is_negative = false;
  };

  Signed sum_of(const std::vector<Term>& group);
  Signed plain_sum(const std::vector<Signed>& values) const;
  Signed split_sign(Expr coefficient);
  static Signed add_up(std::span<const Signed> values);

  AxisId contiguous_;
  std::vector<Expr> per_point_factors_;
  ExprMap<std::vector<Term>> groups_;
  std::map<std::uint64_t, Expr> coefficients_;  // by fingerprint, with the sign that came first
};

}  // namespace pdec
