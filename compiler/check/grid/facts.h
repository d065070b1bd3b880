// What is known about sums of operators, at every time at which the run evaluates them.
//
// Bounds are guaranteed: they come from Gershgorin's discs or from a factorization, never from an
// estimate of an eigenvalue. Each fact is worked out when a theorem first asks for it.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "compiler/check/grid/operators.h"

namespace pdec::check {

struct RowFacts {
  bool couples_negatively = true;  // no entry off the diagonal is positive
  double least_row_sum = HUGE_VAL;
  double least_margin = HUGE_VAL;  // of the diagonal over the sizes of a row's other entries
  double norm = 0;
  double largest_diagonal = 0;  // in size
  double highest_diagonal = -HUGE_VAL;

  bool is_m_matrix() const { return couples_negatively && least_row_sum >= 0; }
};

// (A u, u)/(u, u) has a real part in [low, high], and an imaginary part of at most `skew` in size.
struct FormFacts {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  double skew = 0;

  bool is_self_adjoint() const { return skew == 0; }
  bool is_nonnegative() const { return low >= 0; }
};

// gamma1 R <= A <= gamma2 R, where R is the sum of the implicit parts.
struct Equivalence {
  double gamma1 = 1;
  double gamma2 = 1;
};

class Facts {
 public:
  // The operators must be sampled at all points. Of a nonlinear one, the facts hold only for its
  // linearization at the start values.
  Facts(Operators& operators, PerField<Table> inner_product, std::vector<double> times,
        Effort effort = Effort::BeforeRun);

  Operators& operators() const { return operators_; }
  const Subject& subject() const { return operators_.subject(); }
  const std::vector<double>& times() const { return times_; }
  Effort effort() const { return effort_; }

  bool is_zero(int id);
  // The parts that are not zero; and of those, all but F[0].
  OperatorSum whole();
  OperatorSum implicit_parts();
  // "A", "A[1]", "A[0] + A[2]", "M"
  std::string name(const OperatorSum& sum);

  // If an operator is too dense to write out, its bounds are infinite and every test fails.
  const RowFacts& rows(const OperatorSum& sum);
  const FormFacts& form(const OperatorSum& sum);
  bool is_self_adjoint(const OperatorSum& sum) { return are_adjoint(sum, sum); }
  bool commute(const OperatorSum& a, const OperatorSum& b);
  bool are_adjoint(const OperatorSum& a, const OperatorSum& b);
  bool is_nonsingular_m_matrix(const OperatorSum& sum);
  bool is_positive_definite(const OperatorSum& sum);
  const std::optional<Equivalence>& equivalence();

 private:
  std::vector<double> times_of(const OperatorSum& sum) const;
  bool holds_always(const OperatorSum& a, const OperatorSum& b,
                    const std::function<bool(const GridOperator&, const GridOperator&)>& test);
  bool is_nonnegative_by_other_means(const OperatorSum& sum);
  double sharpened(double high, const OperatorSum& sum);
  GridOperator with_idle_rows(const OperatorSum& sum);
  double factoring_budget() const;

  Operators& operators_;
  PerField<Table> inner_product_;
  std::vector<double> times_;
  Effort effort_;
  std::map<int, bool> zeros_;
  std::map<OperatorSum, RowFacts> rows_;
  std::map<OperatorSum, FormFacts> forms_;
  std::map<std::pair<OperatorSum, OperatorSum>, bool> commuting_;
  std::map<std::pair<OperatorSum, OperatorSum>, bool> adjoint_;
  std::optional<std::optional<Equivalence>> equivalence_;  // empty until it is asked for
};

}  // namespace pdec::check
