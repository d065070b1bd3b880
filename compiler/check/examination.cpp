#include "compiler/check/examination.h"

#include <algorithm>
#include <stdexcept>

namespace pdec::check {
namespace {

// A look at a point costs as much as some hundred steps of it.
double points_to_sample(const Subject& subject, Effort effort, bool varies_in_time) {
  constexpr double fewest = 2500;
  constexpr double most = 2e6;
  const double run = static_cast<double>(subject.unknown_count()) *
                     static_cast<double>(subject.is_steady() ? 1 : subject.step_count());
  if (subject.has_small_grid() && !varies_in_time) return most;
  const double points = effort == Effort::Full ? most : std::clamp(run / 30'000, fewest, most);
  return varies_in_time ? points / 8 : points;
}

std::unique_ptr<Operators> sample_of(const Operators& whole, Effort effort) {
  const Subject& subject = whole.subject();
  return std::make_unique<Operators>(
      subject,
      Selection(subject.storage(), points_to_sample(subject, effort, whole.varies_in_time())));
}

}  // namespace

Examination::Examination(const Subject& subject, Effort effort)
    : subject_(subject),
      effort_(effort),
      stepping_(stepping_of(subject, subject.methods.solve)),
      whole_(subject_, Selection(subject.storage())),
      sample_(sample_of(whole_, effort)) {}

void Examination::look_closer() {
  frozen_.reset();
  sample_ = sample_of(whole_, Effort::Full);
}

const FrozenTest& Examination::frozen() {
  return frozen_ ? *frozen_ : frozen_.emplace(sample(), effort_);
}

Knowledge& Examination::knowledge() {
  if (knowledge_) return *knowledge_;
  return knowledge_.emplace(whole_, stepping_ ? stepping_->moments() : std::vector<double>(),
                            effort_);
}

Prover& Examination::prover() {
  if (prover_) return *prover_;
  if (!stepping_) throw std::logic_error("there are no stages to prove anything of");
  return prover_.emplace(knowledge(), *stepping_);
}

}  // namespace pdec::check
