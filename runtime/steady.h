// Decides when a steady problem is solved, and says why if it cannot be.
#pragma once

#include <span>
#include <vector>

#include "runtime/failure.h"
#include "runtime/numbering.h"
#include "runtime/scheduler.h"

namespace pdec::runtime {

class SteadyState {
 public:
  struct Progress {
    double first_residual = 0;
    double last_residual = 0;
    bool is_reached = false;
  };

  // The fields must have their start values. It reports a problem that is plainly singular.
  SteadyState(const Storage& storage, Scheduler& scheduler, std::int64_t max_steps);

  // Takes the residual after so many steps, and reports an iteration that has run out of them.
  void update(std::int64_t steps);

  const Progress& progress() const { return progress_; }
  void go_to(const Progress& progress) { progress_ = progress; }
  // How many steps it will take in all, at the rate of these first ones.
  std::int64_t expected_steps(std::int64_t steps) const;

 private:
  double largest_in(int grid) const;
  double largest_value() const;
  double residual();
  void check_residual(const PdecField& field, int grid) const;
  double inspect_rows();
  double inspect_row(const Point& point, int field, std::span<const double> weights);
  void reject_free_constants() const;
  Failure singular(const std::string& why, const std::string& help) const;

  const Storage& storage_;
  Scheduler& scheduler_;
  const PdecSteady& steady_;
  Numbering numbering_;
  std::int64_t max_steps_;
  double tolerance_;
  Progress progress_;
  double norm_ = 0;  // the largest absolute sum of a row
  // By field: whether adding a constant to it leaves the residual as it is.
  std::vector<bool> ignores_constant_;
};

}  // namespace pdec::runtime
