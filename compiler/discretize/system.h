// The discrete problem: each operator as a stencil with its boundary conditions folded in.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "compiler/discretize/closure.h"
#include "compiler/discretize/probes.h"

namespace pdec {

struct Operator {
  Expr written;
  Stencil stencil;
  Stencil with_fixed_nodes;  // the same before their values are put in; it reads them as points
};

struct System {
  Geometry geometry;
  int time_order = 1;
  int implicit_part_count = 1;
  // F[0], F[1], ..., F[k] by their numbers; M and the damping, without sources, if there are any.
  std::map<int, Operator> operators;
  std::optional<Stencil> sign_test;  // of a steady equation: see Equation
  std::vector<Expr> slope_form;      // of F[0]: see slope_form.h
  Expr capacity;                     // with the control volumes, it weighs the inner product
  Expr fixed_value;                  // the data at a fixed node
  Expr initial;
  Expr velocity;
  std::vector<Probe> probes;

  const Stencil& stencil(int id) const { return operators.at(id).stencil; }
  // The numbers of the operators whose sum is `id`, which may be `whole_operator`.
  std::vector<int> summands(int id) const;
  AxisSet all_axes() const { return AxisSet::first(geometry.size()); }
};

System discretize(const Program& program);

// Each operator as written, a line for each.
std::string parts_text(const System& system, const Names& names);

// Each operator's weights and source.
std::string stencils_text(const System& system, const Names& names);

}  // namespace pdec
