// A single line, by Wang's partition with a block in each vector lane.
//
// Each block is eliminated by itself, with the unknowns on either side of it left open. That leaves
// two equations a block, for its first and last unknowns. Only diagonal dominance makes this as
// safe as elimination of the whole line, so any other matrix, and any short line, is one block.
#pragma once

#include "compiler/plan/sweeps.h"

namespace pdec {

// A kernel of this solver, rewritten for a line that is one block. Unless the line is a cycle, that
// leaves Thomas's algorithm.
Kernel as_one_block(Kernel kernel, bool is_cycle);

class FoldedSolver {
 public:
  explicit FoldedSolver(Sweeps& sweeps) : sweeps_(sweeps) {}

  OrReason<SolverPlan> try_fold(const StageSystem& stage);

 private:
  // Forward: y = p*rhs + down*y[-1]. Back: x = y + spike*(the unknown before the block) + up*x[+1].
  struct Factors {
    Expr reciprocal_pivot;
    Expr down;
    Expr up;
    Expr spike;
    ArrayId excess;  // the most by which a row's other entries outweigh its diagonal, or 0
  };

  // An unknown in terms of the two that lie just outside its block.
  struct Link {
    Expr own;
    Expr of_before;
    Expr of_after;
  };

  struct Outside {
    Expr before;
    Expr after;
  };

  Factors factor(const Band& band);
  ArrayId measure_excess(const Band& band);
  Outside join_blocks(const Link& first, const Link& last, bool is_cycle, Leg& forward, Leg& back);

  Sweeps& sweeps_;
  FactorCache<Factors> factored_;
};

}  // namespace pdec
