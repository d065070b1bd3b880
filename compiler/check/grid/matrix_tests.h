// Tests of one matrix or two, at one time.
#pragma once

#include <optional>

#include "compiler/check/grid/facts.h"

namespace pdec::check {

// These widen what is known so far to cover this matrix too.
void include_rows(RowFacts& facts, const GridOperator& matrix);
void include_form(FormFacts& facts, const GridOperator& matrix,
                  const PerField<Table>& inner_product);

bool commute(const GridOperator& a, const GridOperator& b);
bool are_adjoint(const GridOperator& a, const GridOperator& b,
                 const PerField<Table>& inner_product);

// Of an M-matrix: whether all rows lead, in one direction, to rows that are strictly dominant.
bool is_chained_to_dominant_rows(const GridOperator& matrix);

// False also if the factorization would cost more than `budget` multiply-adds.
bool is_nonnegative_by_factoring(const GridOperator& matrix, const PerField<Table>& inner_product,
                                 double budget);

// The weights in whose inner product the matrix is self-adjoint, if it is so in any.
// c(x, y)*laplace(u) has 1/c, and slow convection has an exponential.
std::optional<PerField<Table>> symmetrizing_weights(const GridOperator& matrix);

}  // namespace pdec::check
