// Decides how a nonlinear stage's iteration goes on after each round of its passes.
#pragma once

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
  // What a round found, each the largest over all fields.
  struct Sizes {
    double residual = HUGE_VAL;
    double change = HUGE_VAL;
    double value = 0;
  };

  bool has_overshot(const Sizes& now) const;
  bool has_converged(const Sizes& now) const;
  void shorten_last_step();
  void move_on();
  void clear_sizes();
  Failure breakdown(const Sizes& now) const;
  Failure lack_of_convergence(const Sizes& now) const;
  Failure failure(const std::string& what, const std::string& help) const;

  const PdecIteration& description_;
  Storage& storage_;
  Sizes last_;  // of the last round that counted
  int solves_ = 0;
  int halvings_ = 0;  // of the last step
  bool may_shorten_;
};

// What may make a failed iteration converge.
std::string mend_for_iteration(const PdecDescriptor& descriptor, bool is_newton);

}  // namespace pdec::runtime
