// The problem's operators as matrices, at any time. A part is A[j] = -F[j], as in the papers; the
// mass and the damping have their own signs. A nonlinear operator is linearized at the start.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "compiler/check/grid/grid_operator.h"

namespace pdec::check {

// The sum of the operators with these numbers, which ascend.
using OperatorSum = std::vector<int>;

class Operators {
 public:
  Operators(const Subject& subject, Selection selection);
  Operators(const Operators&) = delete;
  Operators& operator=(const Operators&) = delete;

  const Subject& subject() const { return subject_; }
  const Selection& selection() const { return selection_; }
  std::vector<int> ids() const;

  bool varies_in_time(const OperatorSum& sum) const;
  bool varies_in_time() const { return varies_in_time(ids()); }
  // So many moments across the run, in steps or as times; only its start if nothing varies.
  std::vector<double> some_steps(int count) const;
  std::vector<double> some_times(int count) const;
  // False if the terms are only like the operators: see `sample_terms`.
  bool is_exact() const;

  const SampledTerms& terms(int id, double time);
  SampledTerms terms(const OperatorSum& sum, double time);
  std::optional<GridOperator> matrix(const OperatorSum& sum, double time);

  // Its control volume times its capacity, for each unknown.
  PerField<Table> inner_product();
  // 1 at the stored points where a field is fixed, and so no unknown.
  Table idle_points(FieldId field);
  // Those of all fields, in the order of a Numbering.
  std::vector<double> idle_values();

 private:
  struct Sampled {
    double time;
    SampledTerms terms;
  };

  SampledTerms sample(int id, double time);

  const Subject& subject_;
  Selection selection_;
  std::map<int, Sampled> latest_;
};

}  // namespace pdec::check
