// Decides how a nonlinear stage's iteration goes on after each round of its passes.
#pragma once

#include <array>
#include <cmath>
#include <string>

#include "runtime/failure.h"
#include "runtime/storage.h"

namespace pdec::runtime {

class Iteration {
 public:
  Iteration(const PdecIteration& description, Storage& storage);

  // To be called after each round. When it returns false, `next` holds the solution. It throws a
  // Failure if there is none to be found.
  bool needs_another_round();

 private:
  // What a round found, of one field or as the largest over all.
  struct Sizes {
    double residual = HUGE_VAL;
    double change = HUGE_VAL;
    double value = 0;
  };

  // How one field has fared so far.
  struct Progress {
    double start_value = 0;  // a lower bound of the largest value that it started from
    double least_change = HUGE_VAL;
    int stalls = 0;  // the rounds since the least change
  };

  template <typename Visit>
  void for_each_size(const Visit& visit);
  void combine_sizes();
  Sizes sizes_of(std::size_t field) const;
  Sizes sizes_of_all() const;
  bool judge_round();
  bool has_settled(std::size_t field, const Sizes& all);
  bool has_overshot(const Sizes& now) const;
  void shorten_last_step();
  void move_on();
  void clear_sizes();
  Failure breakdown(const Sizes& now) const;
  Failure lack_of_convergence(const Sizes& now) const;
  Failure failure(const std::string& what, const std::string& help) const;

  const PdecIteration& description_;
  Storage& storage_;
  Sizes last_;  // of the last round that counted
  double first_residual_ = 0;
  std::array<Progress, PDEC_MAX_FIELDS> progress_{};
  int solves_ = 0;
  int halvings_ = 0;  // of the last step
  bool may_shorten_;
};

// What may make a failed iteration converge.
std::string mend_for_iteration(const PdecDescriptor& descriptor, bool is_newton);

}  // namespace pdec::runtime
