// What is checked: a compiled program, on the grid and with the parameters of a solver that has
// taken no step yet.
#pragma once

#include <string>

#include "compiler/plan/plan.h"
#include "runtime/solver.h"

namespace pdec::check {

struct Subject {
  const Program& program;
  const System& system;
  const Methods& methods;
  const Plan& plan;
  const runtime::Solver& solver;

  // If the grid is cut, it has no fields. Every rank then checks all of it, and decides alike.
  const runtime::Storage& storage() const { return solver.whole_grid(); }
  bool is_steady() const { return system.time_order == 0; }
  bool is_linear() const { return plan.is_linear; }
  bool has_incomplete_solves() const;  // by `incomplete_reduction`
  bool has(int id) const { return system.operators.contains(id); }
  int field_count() const { return static_cast<int>(system.fields.size()); }
  std::int64_t unknown_count() const;                                        // of all fields
  int layer_count() const { return methods.solve.has_other_layer ? 2 : 1; }  // that a step reads

  // On a small grid it costs little to look at every point, and to try the step.
  bool has_small_grid() const { return unknown_count() <= 10'000; }

  // The longest step. A steady problem counts its iterations as steps of length 1.
  double dt() const;
  std::int64_t step_count() const { return solver.most_steps(); }
  double time_at(double steps) const;
  double time_at_share(double share) const;  // of the run's steps, from 0 to 1

  // The value of an expression that is the same at all points; no number if it is not.
  double number(Expr constant) const;
  // With each parameter and measured number as its value.
  Expr with_numbers(Expr e) const;

  // "x = 0.5, y = 0.25"
  std::string position_text(const runtime::Point& point) const;
};

// How much a check may cost.
enum class Effort {
  BeforeRun,  // it only looks for a reason to refuse the run, or to warn
  Full,
};

}  // namespace pdec::check
