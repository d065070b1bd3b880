#include "compiler/check/finding.h"

#include <fmt/core.h>

#include <algorithm>

namespace pdec::check {

std::string_view name_of(Verdict verdict) {
  switch (verdict) {
    case Verdict::Proved: return "proved";
    case Verdict::Supported: return "supported";
    case Verdict::Refuted: return "refuted";
    case Verdict::Unknown: break;
  }
  return "unknown";
}

std::string_view name_of(Argument argument) {
  switch (argument) {
    case Argument::MaximumNorm: return "maximum_norm";
    case Argument::Energy: return "energy";
    case Argument::Fourier: return "fourier";
    case Argument::Lines: break;
  }
  return "lines";
}

Finding Finding::remarked(std::string_view remark) const {
  Finding longer = *this;
  longer.reason_ += remark;
  return longer;
}

Proof::Proof(std::string theorem, std::string conclusion, std::optional<Argument> argument)
    : theorem_(std::move(theorem)), conclusion_(std::move(conclusion)), argument_(argument) {}

bool Proof::require(std::string hypothesis, bool holds) {
  const bool is_new = std::ranges::count(verified_, hypothesis) == 0;
  if (holds && !missing_ && is_new) verified_.push_back(hypothesis);
  return presume(std::move(hypothesis), holds);
}

bool Proof::presume(std::string hypothesis, bool holds) {
  if (!holds && !missing_) missing_ = std::move(hypothesis);
  return !missing_;
}

Finding Proof::conclude() const {
  Finding finding = missing_
                        ? Finding::unknown(fmt::format("{} needs that {}, which was not shown",
                                                       theorem_, *missing_))
                        : Finding(Verdict::Proved, fmt::format("by {}: {}", theorem_, conclusion_));
  if (!missing_) finding.argument_ = argument_;
  finding.hypotheses_ = verified_;
  return finding;
}

Finding better_of(const Finding& first, const Finding& second) {
  if (first.is_proved()) return first;
  const bool came_further = second.hypotheses().size() > first.hypotheses().size();
  return second.is_proved() || came_further || first.reason().empty() ? second : first;
}

}  // namespace pdec::check
