// A step's operations as kernels, a few for each, on grids of their own.
#pragma once

#include "compiler/plan/formulas.h"
#include "compiler/plan/increments.h"
#include "compiler/plan/solvers.h"
#include "compiler/plan/step_kernels.h"

namespace pdec {

// All the steps of a plan come from one builder, and so share their tables and factors.
class StageBuilder {
 public:
  // It adds arrays, names and warnings to the plan, which must have its fields.
  StageBuilder(const System& system, const Solve& solve, Services& services, Plan& plan);

  // `first` is the direction of the step's first elimination along the slab axis.
  StepKernels build(const Method& method, const Step& step, const PerField<ArrayId>& other_layer,
                    Direction first);

  // The tables and factors of all that has been built since the last call.
  std::vector<Kernel> take_coefficient_kernels(When when);

 private:
  void add_formula(const Operation& operation, Formulas& formulas);
  StageSystem with_equations(StageSystem stage, std::span<const Operation> joined,
                             Formulas& formulas);
  std::string add_solve(const StageSystem& stage, Formulas& formulas);
  PerField<ArrayId> add_right_side(const std::string& name, const LinearForm& side,
                                   Formulas& formulas);
  void add_kernel(Kernel kernel);
  void add_constraints(Expr dt);

  void begin_iteration(const StageSystem& stage);
  void end_iteration();
  PerField<ArrayId> measure(const std::string& name, const std::function<Expr(FieldId)>& value);
  std::string iteration_note() const;

  const System& system_;
  const Solve& solve_;
  Services& services_;
  Plan& plan_;
  Tables tables_;
  Sweeps sweeps_;
  Solvers solvers_;

  // Of the step that is being built.
  std::vector<PerField<ArrayId>> grids_;  // by operation
  std::optional<IterationId> iteration_;
  StepKernels built_;
};

}  // namespace pdec
