// What the plan leaves to the runtime: sparse and spectral solves, spectral derivatives, Galerkin's
// projection, and the measuring of operators. It gets their weights from generated kernels.
#pragma once

#include "compiler/discretize/system.h"
#include "compiler/plan/plan.h"
#include "compiler/plan/solver.h"

namespace pdec {

class Services {
 public:
  Services(const System& system, Plan& plan) : system_(system), plan_(plan) {}

  SolverPlan solve_sparse(const StageSystem& stage, AxisSet transformed = {});
  SolverPlan solve_spectral(const StageSystem& stage);

  // Takes what a spectral derivative does along one of its axes.
  Kernel differentiate(ArrayId grid, Expr derivative, AxisId axis, ArrayId result);

  // With a load for each spectral derivative of loads. `kernels` gets those that fill the grids.
  Expr with_slopes_stored(Expr e, std::vector<Kernel>& kernels);

  // What must have run on the start values before a number is measured.
  const std::vector<Kernel>& start_slopes() const { return start_slopes_; }

  // Fills `result` with a formula's samples, or along Galerkin axes with its projection.
  Kernel start_values(Expr formula, const Span& span, ArrayId result);

  // Has the runtime measure an OperatorNumber before anything else is computed.
  void measure(Expr number, const Span& span);

  // A matrix whose rows are as large as those of F, to tell when a residual is only rounding.
  MatrixId sizes_of_right_side(const Span& span);

  // A diagonal matrix that is 1 where a field is an unknown, and else 0.
  MatrixId activity();

  // Values that the runtime takes point by point, as it takes a matrix's weights.
  MatrixId add_formulas(const std::vector<Expr>& weights, std::vector<FieldId> fields = {FieldId()},
                        std::vector<MatrixTerm> terms = {});

 private:
  MatrixId matrix_at_start(const std::vector<int>& ids, const Span& span);
  Stencils sum_of(const std::vector<int>& ids) const;
  MatrixId sign_matrix(FieldId field, const Span& span);
  void measure_energy(NumberPlan& number);
  MatrixId add_matrix(const std::vector<FieldId>& fields, const std::vector<Stencil>& rows,
                      const Span& span);
  MatrixTerm term_of(FieldId row, Expr atom, const std::vector<FieldId>& fields, const Span& span);

  void add_capacity();
  MatrixId add_diagonal(const std::function<Expr(FieldId)>& weight);
  Kernel solving_kernel(ServiceKind kind, const StageSystem& stage, AxisSet transformed,
                        const std::string& label);
  Kernel call(const Service& service, const std::string& label, std::vector<Store> stores);

  const System& system_;
  Plan& plan_;
  std::vector<Kernel> start_slopes_;
  std::vector<ArrayId> rows_;  // all matrices write their weights to these
};

}  // namespace pdec
