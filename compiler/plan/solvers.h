// Chooses the solver for an implicit stage. Each is a candidate that gives kernels or says why not.
#pragma once

#include "compiler/plan/banded.h"
#include "compiler/plan/folded.h"
#include "compiler/plan/reduction.h"
#include "compiler/plan/services.h"
#include "compiler/plan/slab_lines.h"
#include "compiler/plan/tridiagonal.h"

namespace pdec {

class Solvers {
 public:
  Solvers(const Lines& lines, Sweeps& sweeps, Services& services, Plan& plan)
      : lines_(lines),
        sweeps_(sweeps),
        services_(services),
        plan_(plan),
        tridiagonal_(sweeps),
        folded_(sweeps),
        banded_(sweeps),
        slab_(sweeps),
        reduction_(lines, sweeps) {}

  // With the system in all fields, before any group of them is planned.
  void begin_stage(const StageSystem& stage);

  // The one that `lines` names if it applies, and otherwise the cheapest exact one.
  SolverPlan plan(const StageSystem& group);

 private:
  OrReason<SolverPlan> try_named(StageSystem group);
  SolverPlan cheapest(const StageSystem& group);
  bool crosses_cut(const StageSystem& group) const;
  void warn(std::string text);

  const Lines& lines_;
  Sweeps& sweeps_;
  Services& services_;
  Plan& plan_;
  TridiagonalSolver tridiagonal_;
  FoldedSolver folded_;
  BandedSolver banded_;
  SlabSolver slab_;
  ReductionSolver reduction_;
  std::optional<Reason> stays_exact_;  // why no field of this stage is approximated
};

}  // namespace pdec
