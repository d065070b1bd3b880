// The step's operations as kernels, one or two for each, on grids of their own.
#pragma once

#include "compiler/plan/increments.h"
#include "compiler/plan/line_solvers.h"
#include "compiler/plan/plan.h"
#include "dsl/diagnostic.h"

namespace pdec {

struct StageKernels {
  std::vector<Kernel> kernels;
  ArrayId result;
  std::vector<std::string> notes;  // how each stage is rewritten and solved
};

class StageBuilder {
 public:
  // It adds arrays and names to the plan, which must have its field.
  StageBuilder(const System& system, const Step& step, Plan& plan);

  // `first` is the direction of the step's first elimination along the slab axis.
  StageKernels build(Direction first);

  // The tables and factors of all that has been built.
  std::vector<Kernel> coefficient_kernels(When when);

 private:
  void add(const Operation& operation);
  void add_formula(const std::string& name, ArrayId grid, Expr value);
  void add_solve(const Operation& operation, Expr right_side);
  Error refusal(const Operation& operation, const Reason& reason) const;
  Stencil matrix_of(const LinearForm& matrix) const;
  Stencil weights_of(PartId part, Expr time) const;
  Expr lower(const LinearForm& right_side);
  LinearForm apply(const Stencil& stencil, const LinearForm& argument);
  ArrayId new_grid(const std::string& name);

  const System& system_;
  const Step& step_;
  Plan& plan_;
  std::vector<Operation> operations_;
  Tables tables_;
  LineSolvers solvers_;
  std::vector<ArrayId> grids_;  // by operation
  StageKernels built_;
};

}  // namespace pdec
