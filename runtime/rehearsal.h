// The compiled step as a map from one state to the next, to be tried on any data and at any time.
// It has memory of its own, so the run that it rehearses stays as it is. It takes the run's longest
// step, without obstacles.
#pragma once

#include <vector>

#include "runtime/numbering.h"
#include "runtime/solver.h"

namespace pdec::runtime {

class Rehearsal {
 public:
  // It begins at the start values. In a scheme with three layers, `prev` is the same.
  explicit Rehearsal(const Solver& solver);

  int layer_count() const { return static_cast<int>(layers_.size()); }
  std::size_t layer_size() const { return numbering_.size() * layers_.front().size(); }

  // The current layer and then `prev`, each in the order of a Numbering.
  std::vector<double> state() const;
  void set_state(std::span<const double> values);

  // As Stepper::take_repeated_step. It may throw a Failure.
  void take_step(std::int64_t step, std::int64_t turn);

 private:
  Storage storage_;
  Scheduler scheduler_;
  Stepper stepper_;
  Numbering numbering_;
  std::vector<std::vector<std::int32_t>> layers_;  // a grid for each field
};

}  // namespace pdec::runtime
