// What a solver for an implicit stage is given, and what it answers.
#pragma once

#include <algorithm>
#include <string>
#include <variant>

#include "compiler/discretize/closure.h"
#include "compiler/plan/kernel.h"

namespace pdec {

// Where several stages are solved as one system, each has its own copy of the fields, and the
// copies are numbered on from the program's fields.
inline FieldId copy_of(FieldId field, std::size_t copy, std::size_t field_count) {
  return FieldId(copy * field_count + field);
}
inline FieldId original_of(FieldId copy, std::size_t field_count) {
  return FieldId(copy % field_count);
}

struct StageSystem {
  std::string name;   // of what is solved for
  std::string title;  // "the stage 'Y' of 'douglas'"
  Span span;
  bool needs_pivoting = false;  // the matrix may well be indefinite
  // These have an entry for each of the fields that are solved for together.
  std::vector<FieldId> fields;
  std::vector<Stencil> rows;
  std::vector<Expr> right_sides;
  std::vector<ArrayId> results;

  int size() const { return static_cast<int>(fields.size()); }
  int position_of(FieldId field) const {
    return static_cast<int>(std::ranges::find(fields, field) - fields.begin());
  }
  bool any_row(bool (*test)(const Stencil&)) const { return std::ranges::any_of(rows, test); }
  AxisSet coupled_axes() const {
    AxisSet axes;
    for (const Stencil& row : rows) axes |= pdec::coupled_axes(row);
    return axes;
  }
};

struct Reason {
  std::string text;
};

struct SolverPlan {
  std::string description;
  std::vector<Kernel> kernels;
};

template <typename Value>
using OrReason = std::variant<Value, Reason>;

}  // namespace pdec
