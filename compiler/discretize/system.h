// The discrete problem: each operator as a stencil with its boundary conditions folded in.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "compiler/discretize/closure.h"
#include "compiler/discretize/probes.h"

namespace pdec {

// What an operator adds to one field's equation.
struct FieldOperator {
  Expr written;
  Stencil stencil;           // its linear terms and its source
  Expr nonlinear;            // the other terms, in Iterates
  Stencil with_fixed_nodes;  // all terms before those nodes' values are put in
};

// A matrix over all fields: the stencil of each field's rows.
using Stencils = PerField<Stencil>;

// What stands in for an operator in a linear solve: at the iterate, the operator is the weights
// applied to the fields plus the remainder.
struct LinearizedRow {
  Stencil weights;
  std::optional<Expr> remainder;  // where it has a short formula, as it has for Picard's method
};

struct DiscreteField {
  Expr capacity;     // with the control volumes, it weighs the inner product
  Expr fixed_value;  // the data at a fixed node
  Expr initial;
  Expr velocity;
  std::optional<Stencil> sign_test;  // of a steady equation: see Equation
  PerSide<std::optional<Expr>> obstacles;

  bool is_constrained() const { return obstacles.lower || obstacles.upper; }
};

struct System {
  Ends ends;
  int time_order = 1;
  int implicit_part_count = 1;
  PerField<DiscreteField> fields;
  // F[0], F[1], ..., F[k] by their numbers; M and the damping, without sources, if there are any.
  std::map<int, PerField<FieldOperator>> operators;
  // Of each of those, and of F: its derivative, and the matrix with which stages iterate.
  std::map<int, Stencils> jacobians;
  std::map<int, PerField<LinearizedRow>> linearizations;
  std::vector<Expr> slope_form;  // of F[0]: see slope_form.h
  std::vector<Probe> probes;
  std::vector<Event> events;
  Decisions decisions;

  const Geometry& geometry() const { return ends.stored; }
  const Stencil& stencil(int id, FieldId field) const { return operators.at(id)[field].stencil; }
  bool any_of(int id, const std::function<bool(const FieldOperator&)>& test) const;
  bool is_nonlinear(int id) const;
  bool has_constraints() const;

  // The numbers of the operators whose sum is `id`, which may be `whole_operator`.
  std::vector<int> summands(int id) const;
  AxisSet all_axes() const { return AxisSet::first(geometry().size()); }
  std::vector<FieldId> all_fields() const { return first_fields(fields.size()); }
};

System discretize(const Program& program);

}  // namespace pdec
