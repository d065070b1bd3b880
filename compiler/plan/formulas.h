// The sides of operations as arithmetic on loads, and as stencils.
#pragma once

#include "compiler/plan/services.h"
#include "compiler/plan/tables.h"

namespace pdec {

// For one step. Spectral derivatives need kernels of their own, which go to `add_kernel`.
class Formulas {
 public:
  // `grids` has those of each operation so far.
  Formulas(const System& system, Tables& tables, Services& services, Plan& plan,
           const std::vector<PerField<ArrayId>>& grids, std::function<void(Kernel)> add_kernel)
      : system_(system),
        tables_(tables),
        services_(services),
        plan_(plan),
        grids_(grids),
        add_kernel_(std::move(add_kernel)) {}

  Expr right_side(const LinearForm& side, FieldId field);

  // This field's rows in one of the operations that are solved together from `first` on. Each of
  // those has a copy of the fields. Weights hold loads where they depend on the solution.
  Stencil matrix(const LinearForm& side, FieldId field, StageId first, std::size_t copy);

  // Of a stencil with each field read from these grids.
  Expr applied(const Stencil& stencil, const PerField<ArrayId>& grids);

 private:
  // Gives the value of a GridValue or an Iterate.
  using Values = std::function<Expr(Expr)>;

  Values values_of(const LinearForm& stored_values);
  Expr stored_value(Expr stored, Expr point) const;
  Stencil weights_of(Expr application, FieldId field);
  LinearForm apply_weights(const Stencil& weights, const LinearForm& argument);
  LinearForm apply(const Stencil& stencil, const Values& values);
  Expr at_state(Expr e, const Values& values);
  Expr sum_of(const LinearForm& loads);
  Expr differentiate(Expr spectral, Expr values);

  const System& system_;
  Tables& tables_;
  Services& services_;
  Plan& plan_;
  const std::vector<PerField<ArrayId>>& grids_;
  std::function<void(Kernel)> add_kernel_;
  ExprMap<Expr> derivatives_;
};

}  // namespace pdec
