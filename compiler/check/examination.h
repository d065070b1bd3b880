// What the checks of one program share. Each piece is worked out when it is first needed, so that a
// run pays only for what decides whether it may start.
#pragma once

#include <memory>
#include <optional>

#include "compiler/check/proof/prover.h"
#include "compiler/check/witness/frozen.h"

namespace pdec::check {

class Examination {
 public:
  Examination(const Subject& subject, Effort effort);

  const Subject& subject() const { return subject_; }
  Effort effort() const { return effort_; }

  // Null if the stages cannot be read as equations with numbers for weights.
  const Stepping* stepping() const { return stepping_ ? &*stepping_ : nullptr; }

  // The operators at all points, and at as many as the effort allows.
  Operators& whole() { return whole_; }
  Operators& sample() { return sample_->selection().is_whole() ? whole_ : *sample_; }
  // Takes as large a sample as a full check does. What came from the old one is then void.
  void look_closer();

  const FrozenTest& frozen();
  Knowledge& knowledge();
  Prover& prover();  // it needs a stepping

 private:
  Subject subject_;
  Effort effort_;
  std::optional<Stepping> stepping_;
  Operators whole_;
  std::unique_ptr<Operators> sample_;
  std::optional<FrozenTest> frozen_;
  std::optional<Knowledge> knowledge_;
  std::optional<Prover> prover_;
};

}  // namespace pdec::check
