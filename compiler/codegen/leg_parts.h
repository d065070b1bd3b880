// What a line kernel computes by rows, what by columns, and what it keeps between its legs.
#pragma once

#include <vector>

#include "compiler/plan/kernel.h"

namespace pdec {

// A leg, taken apart by where its values are needed.
struct LegParts {
  std::vector<Expr> inputs;  // the largest pieces of the recurrences that are computed by rows
  std::vector<Expr> folded_loads;  // these lie in memory by columns
  std::vector<Store> folded_stores;
  std::vector<Store> row_stores;
  std::vector<Expr> earlier;  // Current and Final values of other legs
  std::vector<Expr> carried;  // the Previous values that it uses
  std::vector<Expr> results;  // the Current values that its rows store
  bool is_in_place = false;
  bool divides = false;
  bool spoils_padding = false;  // its recurrences may not be finite there
};

LegParts parts_of(const Leg& leg, const Arrays& arrays);

// The recurrences whose value at each point a later leg reads.
std::vector<Expr> kept_values(const Kernel& kernel);

}  // namespace pdec
