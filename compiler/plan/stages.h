// A step's operations as kernels, one or two for each, on grids of their own.
#pragma once

#include "compiler/plan/increments.h"
#include "compiler/plan/solvers.h"

namespace pdec {

struct StageKernels {
  std::vector<Kernel> kernels;
  ArrayId result;
  std::vector<std::string> notes;  // how each stage is rewritten and solved
};

// All the steps of a plan come from one builder, and so share their tables and factors.
class StageBuilder {
 public:
  // It adds arrays and names to the plan, which must have its field.
  StageBuilder(const System& system, Services& services, Plan& plan);

  // `first` is the direction of the step's first elimination along the slab axis.
  StageKernels build(const Method& method, const Step& step, std::optional<ArrayId> other_layer,
                     Direction first);

  // The tables and factors of all that has been built since the last call.
  std::vector<Kernel> take_coefficient_kernels(When when);

 private:
  ArrayId add_formula(const std::string& name, Expr value);
  SolverPlan solver_for(const Operation& operation, StageSystem stage, Expr right_side);
  Stencil matrix_of(const LinearForm& matrix) const;
  Stencil weights_of(int id, Expr time) const;
  Expr lower(const LinearForm& right_side);
  Expr sum_of(const LinearForm& loads);
  LinearForm apply(const Stencil& stencil, const LinearForm& argument);
  Expr differentiate(Expr spectral, const LinearForm& argument);
  ArrayId new_grid(const std::string& name);

  const System& system_;
  Services& services_;
  Plan& plan_;
  Tables tables_;
  Sweeps sweeps_;
  Solvers solvers_;
  // Of the step that is being built.
  std::vector<ArrayId> grids_;  // by operation
  ExprMap<Expr> derivatives_;
  StageKernels built_;
};

}  // namespace pdec
