// Which fields of a stage must be solved for together.
#pragma once

#include "compiler/discretize/system.h"
#include "compiler/plan/solver.h"

namespace pdec {

// The diagonal blocks of the matrix's block-triangular form. Each group depends only on itself and
// on earlier ones.
std::vector<std::vector<FieldId>> coupled_groups(const Stencils& rows);

struct Restriction {
  StageSystem group;
  std::vector<Stencil> other_terms;  // of its rows, in the other fields
};

// Of a system in all fields.
Restriction restricted(const StageSystem& stage, const std::vector<FieldId>& fields);

}  // namespace pdec
