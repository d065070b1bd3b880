// Coefficients become reads of tables and scalars, and stencils short chains of multiply-adds.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "compiler/plan/kernel.h"
#include "compiler/plan/separation.h"
#include "dsl/linear_form.h"

namespace pdec {

// When a coefficient or a factor is computed. The last two are for factors that depend on the
// solution.
enum class When {
  Once,
  EveryStep,
  EachSolve,  // into tables, by kernels just before the solve
  InSweep,    // as recurrences of the solve itself
};

class Tables {
 public:
  Tables(Arrays& arrays, AxisId contiguous_axis) : arrays_(arrays), contiguous_(contiguous_axis) {}

  // The sum of coefficient*atom, arranged so that the innermost loop does as little as it can. Of a
  // coefficient that holds loads, only what does not depend on them goes into tables.
  Expr weighted_sum(const std::vector<Term>& terms);
  Expr coefficient(Expr value) { return weighted_sum({{value, 1}}); }

  // As `coefficient`, for an entry of a diagonal block's inverse. If its table is not finite, the
  // error speaks of a zero pivot.
  Expr inverse_entry(Expr value);

  // The kernels that fill the tables, smallest first. Those tables are then forgotten: each kind of
  // step fills its own that change in time.
  std::vector<Kernel> take_kernels(When when);

 private:
  struct Table {
    ArrayId array;
    Expr value;
    Offset before{};  // how far beyond the unknowns it is read
    Offset after{};
  };

  // A product's factors that are the same along a row, and those that are not.
  struct Factors {
    Expr per_row = 1;
    Expr per_point = 1;
  };

  // Values that agree in these share a table.
  struct Identity {
    Dependence dependence;
    std::uint64_t fingerprint = 0;

    auto operator<=>(const Identity&) const = default;
  };

  Expr sum_with_tables(const std::vector<Term>& terms);
  Expr with_tabulated_operands(Expr atom);
  Factors tabulate(const Product& product);
  Expr tabulate(Expr value);
  Expr load_moved(Table& table, const Offset& start);

  Arrays& arrays_;
  AxisId contiguous_;
  Separator separator_;
  std::map<Identity, Table> tables_;
  ExprMap<Expr> atoms_;
  int table_count_ = 0;
};

}  // namespace pdec
